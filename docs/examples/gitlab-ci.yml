geometry:
  image: $BATTEN_IMAGE
  script:
    - >-
      batten check new.dxf --against approved.dxf --tolerance 0.05
      --junit report.xml -o - -o difference.svg
  artifacts:
    when: always
    paths: [difference.svg]
    reports:
      junit: report.xml
