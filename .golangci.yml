version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, misspell, nolintlint, revive, unconvert]
  settings:
    depguard:
      rules:
        schemes:
          files: ["**/schemes/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/actors, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/clock, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/emulator, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/scenarios, desc: a scheme sees only its Node}
            - {pkg: github.com/dtnemu/dtnemu/traces, desc: a scheme may not know the future}
        layers:
          files: ["**/actors/**", "**/clock/**", "**/scenarios/**", "**/traces/**", "!**/emulator/**"]
          deny:
            - {pkg: github.com/dtnemu/dtnemu/emulator, desc: imports run one way}
    forbidigo:
      forbid:
        - {pattern: '^time\.(Now|Since|Until|Sleep|After|Tick)$', msg: a run has only virtual time}
        - {pattern: '^rand\.(Int|Uint|Float|Perm|Shuffle|Norm|Exp|N$)', msg: draw from a seeded stream}
    misspell:
      locale: UK
      mode: restricted
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      # Code around the runs may read the wall clock.
      - {path: ^emulator/(cli|internal/(experiment|slurm|report))/, linters: [forbidigo], text: virtual time}
formatters:
  enable: [gofmt]
