name: verify
on: [push, pull_request]
permissions:
  contents: read
jobs:
  papers:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/gate
        with:
          command: verify
