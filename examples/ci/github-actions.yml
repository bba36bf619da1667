# Save as .github/workflows/safety.yml.
name: safety
on: [push, pull_request]
permissions:
  contents: read
jobs:
  safety:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: '17'
      - run: sh tools/check.sh
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: safety
          path: reports/safety.xml
