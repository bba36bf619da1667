#!/bin/sh
# Fails unless safety/certificate.cert proves an unlimited claim about safety/problem.yaml and safety/barrier.json.
# Run it from the root of your repository. The exit code is the checker's: 0 valid, 1 rejected, 2 bad input,
# 3 undecided, 4 internal error.
exec java -jar "${PARAPET_CHECKER:-tools/parapet-checker.jar}" safety/certificate.cert \
  --problem safety/problem.yaml --barrier safety/barrier.json \
  --fail-limited --timeout 600 --junit reports/safety.xml
