// Package stress holds the planner node under load, as a process of its own and over real DDS.
//
// The soak is short by default. For the full one, with and without the race detector:
//
//	scripts/ros go test -v -timeout 1h ./node/stress -goals 10000
//	scripts/ros go test -v -timeout 1h -race ./node/stress -goals 10000
//
// The benchmark times 200 goal acknowledgements while the node plans on a map_server map:
//
//	scripts/ros go test ./node/stress -run '^$' -bench Acknowledge -benchtime 200x -map /path/to/map.yaml
package stress
