# Add this job to .gitlab-ci.yml.
safety:
  image: eclipse-temurin:17-jre
  script:
    - sh tools/check.sh
  artifacts:
    when: always
    reports:
      junit: reports/safety.xml
