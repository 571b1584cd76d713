version: 0.4.3
ms: src/tex/ms.tex

# The Snakefile has the rule for every figure, table and number, with its code as inputs.
dependencies:
  src/tex/ms.tex:
    - src/tex/bib.bib
    - src/tex/values.sty
    - src/tex/sections/introduction.tex
    - src/tex/sections/model.tex
    - src/tex/sections/mocks.tex
    - src/tex/sections/union21.tex
    - src/tex/sections/newer.tex
    - src/tex/sections/scorecard.tex
    - src/tex/sections/sampling.tex
    - src/tex/output/values.tex

synctex: false
stamp:
  url:
    enabled: false
