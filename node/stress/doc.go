// Package stress puts the planner node under load, as a process of its own and over real DDS.
//
// The soak sends goals while maps change size, goals are cancelled and replaced, and clients exit or are killed. Each
// goal must get exactly one answer, and memory must stay level. -kill-on-shared-memory provokes the fault of Fast DDS
// that docs/ros.md describes.
//
//	scripts/ros go test -v -timeout 1h ./node/stress -goals 10000
//
// The benchmark times acknowledgements and is_path_valid on a map with 150 objects: idle, during searches, and with
// five new maps a second as well.
//
//	scripts/ros go test ./node/stress -run '^$' -bench Acknowledge -benchtime 200x -map MAP.yaml
//
// `make bench-nodes` runs the other benchmark, of what all three nodes take beside those of a release.
package stress
