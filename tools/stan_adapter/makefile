# The unitysn Stan adapter. It is not CmdStan: it builds the one target that cmdstanpy asks for,
# the executable beside a .stan file. cmdstanpy reads the version below.
CMDSTAN_VERSION := 2.39.0

# One set of flags, because the precompiled header, main and every model must agree on them.
compile := g++ -std=c++17 -O3 -pthread -D_REENTRANT -DBOOST_DISABLE_ASSERTS \
	-Wno-sign-compare -Wno-ignored-attributes -Wno-deprecated-declarations -I include
header := include/stan/model/model_header.hpp
libraries := $(addprefix -lsundials_,cvodes idas kinsol nvecserial) -ltbb

.SUFFIXES:
.DELETE_ON_ERROR:
.PHONY: build
build: main.o $(header).gch

main.o:
	$(compile) -c src/main.cpp -o $@

$(header).gch:
	$(compile) -x c++-header $(header) -o $@

%: %.stan $(USER_HEADER) | build
	bin/stanc $(STANCFLAGS) --o=$@.hpp $<
	$(compile) -include $(header) $(addprefix -include ,$(USER_HEADER)) -x c++ $@.hpp -x none main.o \
		-L lib $(libraries) -Xlinker -rpath -Xlinker "$(CURDIR)/lib" -o $@
