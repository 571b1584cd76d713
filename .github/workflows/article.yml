# Regenerate the article from the catalogues, with no result cached, and compare it with the recorded build.
name: Article

on:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: article-${{ github.ref }}
  cancel-in-progress: true

jobs:
  article:
    runs-on: ubuntu-24.04
    container: debian:12
    timeout-minutes: 120
    steps:
      # Without git, the next step would unpack an archive, and showyourwork needs a repository.
      - name: Install git and make
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make zstd
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
      - run: make paper
      # Before the comparison, so that an article that differs can be read.
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: article
          path: |
            ms.pdf
            src/data/results.json
          if-no-files-found: error
      - run: make verify
