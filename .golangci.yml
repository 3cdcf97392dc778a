version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - revive
    - unparam
  exclusions:
    presets:
      - comments # exported methods of internal types need none
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
