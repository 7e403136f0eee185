name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # the install test clones this checkout
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run
      - run: .venv/bin/tox -e coverage
      - if: ${{ !cancelled() && hashFiles('results/quickstart/summary.md') != '' }}
        run: cat results/quickstart/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: quickstart-python-${{ matrix.python }}
          path: |
            results/quickstart/*.csv
            results/quickstart/run.json
            results/quickstart/report.html

  windows:
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m venv .venv; .venv\Scripts\pip install -q tox; .venv\Scripts\tox
        shell: pwsh
