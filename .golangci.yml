version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    errcheck:
      # Writes go through buffers whose Flush is checked, and files closed by defer were only read.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*os.File).Close
        - os.RemoveAll
    staticcheck:
      checks: [all, -ST1000, -QF1008] # revive checks package comments; naming an embedded field can be clearer
    gocritic:
      disabled-checks: [underef] # it reports code that cgo writes
    misspell:
      locale: US
      ignore-rules: [neighbourhood] # a test misspells it on purpose
formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes: [github.com/epigpu/epigpu]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
