// Package stress puts the planner node under load, as a process of its own and over real DDS.
// It holds a soak test and a benchmark of response times; docs/ros.md says how to run them.
package stress
