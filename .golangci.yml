version: "2"

run:
  # The node needs ROS to compile, so run this through scripts/ros, as `make lint` does.
  build-tags: [ros]
  allow-serial-runners: true

linters:
  default: standard
  exclusions:
    # Errors of Close and of printing, which have no remedy.
    presets: [std-error-handling]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
