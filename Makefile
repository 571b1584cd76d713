# Every target does the set-up that it needs. docs/setup.md has the details.

ifneq ($(words $(CURDIR)),1)
$(error The path "$(CURDIR)" has a space, and showyourwork cannot build there. Move the checkout to a path without one)
endif

CORES ?= $(shell env -u OMP_NUM_THREADS nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
RUN := tools/run
MAKEFLAGS += --no-print-directory

.PHONY: help quick paper test test-stock lint benchmark calibration verify tarball clean run lock
.PHONY: setup route base-packages tex-packages python stan tex repository catalogs

help:
	@echo "make quick        a draft of ms.pdf, from short chains and few mocks"
	@echo "make paper        the full article, ms.pdf"
	@echo "make test         ruff, mypy, pytest and a quick build"
	@echo "make test-stock   a draft by plain showyourwork under Python 3.10, with a stand-in for conda"
	@echo "make verify       compare a full build with the recorded one"
	@echo "make benchmark    time default fits, and the literal and the fast Stan programs"
	@echo "make calibration  measure bias, coverage and ranks on mocks"
	@echo "make tarball      arxiv.tar.gz"
	@echo "make clean        delete what the build made"
	@echo "make setup        only install; make run CMD='...' runs a command in the environment"

quick: route repository setup
	UNITY_PROFILE=quick $(RUN) showyourwork build --cores $(CORES)

# The catalogues are looked for before the long part of the set-up.
paper: route repository catalogs
	@$(MAKE) setup
	UNITY_PROFILE=full $(RUN) showyourwork build --cores $(CORES)

test: setup
	@$(MAKE) lint
	$(RUN) pytest --numprocesses $(if $(filter 1,$(CORES)),0,2) --dist loadfile --no-loadscope-reorder
	@$(MAKE) quick

# Wherever the catalogues can be had, the draft must be of the real supernovae.
test-stock: route repository setup
	@$(RUN) python tools/stock/check.py $$($(MAKE) catalogs >&2 || echo --without-catalogues)

lint: python
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	$(RUN) lint-imports --no-cache

benchmark: stan
	$(RUN) python -m unitysn.study.benchmark src/data/benchmark.json

calibration: stan
	$(RUN) python -m unitysn.study.calibration src/data/calibration --cores $(CORES)
	$(RUN) python -m unitysn.study.calibration.products src/data/calibration/products.json

verify: python
	$(RUN) python src/scripts/verify.py

tarball: route repository setup
	$(RUN) showyourwork tarball --cores $(CORES)

clean: repository python
	$(RUN) showyourwork clean
	rm -rf .stock

run: python tex
	$(if $(CMD),,$(error Give a command, as in: make run CMD='snakemake --cores 2 fits'))
	$(RUN) $(CMD)

lock:
	tools/setup/lock.sh

# TeX Live unpacks while the Python environment and Stan are built.
setup: route
	@$(MAKE) $(if $(findstring jobserver,$(MAKEFLAGS)),,-j3) tex stan

# Where TeX cannot be had from apt, this stops at once with the commands of the conda route.
route:
	@tools/setup/system-packages.sh route

base-packages:
	@tools/setup/system-packages.sh base

tex-packages: base-packages
	@tools/setup/system-packages.sh tex

python: base-packages
	@tools/setup/python-environment.sh

stan: stan-unity stan-union3

stan-%: python
	@$(RUN) python -m unitysn.inference.toolchain $*

tex: tex-packages python
	@$(RUN) python tools/setup/tectonic.py

repository: base-packages
	@test -e .git || { echo "showyourwork builds only in a git repository: get this one with git clone." >&2; exit 1; }

catalogs: python
	@$(RUN) python -m unitysn.readers.download $(addprefix union2.1/,SCPUnion2.1_AllSNe.tex SCPUnion2.1_mu_vs_z.txt \
		binned-sne-union21-v2.txt binned-covariance-sne-union21-v2.txt) \
		jla/jla_lcparams.txt union3/union3_inputs.pickle union3/mu_mat_union3_cosmo=2_mu.fits \
		$(addprefix desi/desi_gaussian_bao_ALL_GCcomb_,mean.txt cov.txt) >/dev/null
