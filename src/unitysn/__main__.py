from unitysn.cli import main

raise SystemExit(main())
