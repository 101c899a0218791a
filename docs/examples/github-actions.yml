name: Geometry
on: [pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    container:
      image: ${{ vars.BATTEN_IMAGE }}
      options: --user root  # The checkout needs to write to the workspace.
    steps:
      - uses: actions/checkout@v4
      - run: >-
          batten check new.dxf --against approved.dxf --tolerance 0.05
          --junit report.xml -o - -o difference.svg
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: geometry
          path: |
            report.xml
            difference.svg
