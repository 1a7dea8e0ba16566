// Package diagnosis says what would stop a push on a robot, from what was seen of it. It needs no ROS.
package diagnosis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// The nodes whose parameters are read, by their names within the robot's namespace.
const (
	Planner          = "pamo"
	Follower         = "pamo_follower"
	PlannerServer    = "planner_server"
	ControllerServer = "controller_server"
	Monitor          = "collision_monitor"
	Navigator        = "bt_navigator"
)

// Nodes lists them.
var Nodes = []string{Planner, Follower, PlannerServer, ControllerServer, Monitor, Navigator}

// oldestPose is well above any localiser's period, and well below the gap between two clocks.
const oldestPose = 3 * time.Second

// Robot is what was seen of a running robot.
type Robot struct {
	Nodes map[string]Parameters // of those that answered

	PoseError error         // from looking up the robot in the global frame
	PoseAge   time.Duration // by the clock that pamo's planner uses

	ScanTopic, OdomTopic string
	Scans, Odometry, Map bool  // whether a message came
	LaserError           error // from looking up the scan's frame
	Pushable             bool  // whether the planner knows of an object that it may push

	// VelocityTypes has, for each topic of velocities, the nodes that use it by the type that they give it.
	VelocityTypes map[string]map[string][]string
}

// Finding is one thing that would stop a push.
type Finding struct{ Problem, Cure string }

type examination struct {
	Robot
	findings []Finding
}

func (e *examination) found(problem, cure string) {
	e.findings = append(e.findings, Finding{problem, cure})
}

// Examine lists the findings, causes before their effects.
func Examine(robot Robot) []Finding {
	e := examination{Robot: robot}
	e.nodes()
	e.plugins()
	e.clocks()
	e.inputs()
	e.monitor()
	e.velocities()
	e.permission()
	return e.findings
}

func (e *examination) nodes() {
	for _, name := range []string{Planner, Follower} {
		if e.Nodes[name] == nil {
			e.found("The node "+name+" does not answer.",
				"Run `ros2 launch pamo plugins.launch.py`. On a robot with a namespace, give the doctor `--ros-args -r __ns:=/NAME`.")
		}
	}
}

func (e *examination) plugins() {
	follower := e.Nodes[Follower]
	hasNav2 := e.Nodes[PlannerServer] != nil || e.Nodes[ControllerServer] != nil
	if follower.Flag("use_nav2") || !hasNav2 && !follower.Flag("use_nav2_plugins") {
		return
	}
	for _, server := range []struct{ node, list, plugin, primary string }{
		{PlannerServer, "planner_plugins", "pamo::Planner", "primary_planner"},
		{ControllerServer, "controller_plugins", "pamo::Controller", "primary_controller"},
	} {
		parameters := e.Nodes[server.node]
		if parameters == nil {
			e.found("The node "+server.node+" does not answer.", "Start Nav2, in the same namespace as pamo.")
		} else if _, loaded := parameters.instance(server.list, server.plugin); !loaded {
			e.found(server.node+" has not loaded "+server.plugin+".",
				fmt.Sprintf("In its parameters, rename `plugin` to `%s` and add `plugin: %s`. If it is there, read the server's log.", server.primary, server.plugin))
		}
	}
	if follower != nil && !follower.Flag("use_nav2_plugins") {
		e.found("The follower does not serve pamo::Controller.", "Start it with plugins.launch.py.")
	}
}

func (e *examination) clocks() {
	var simulated, wall []string
	for _, name := range Nodes {
		if parameters := e.Nodes[name]; parameters.Flag("use_sim_time") {
			simulated = append(simulated, name)
		} else if parameters != nil {
			wall = append(wall, name)
		}
	}
	if len(simulated) > 0 && len(wall) > 0 {
		e.found(fmt.Sprintf("use_sim_time is true for %s, but not for %s.", strings.Join(simulated, ", "), strings.Join(wall, ", ")),
			"Give every launch file the same use_sim_time.")
	}
}

func (e *examination) inputs() {
	if e.PoseError != nil {
		e.found(fmt.Sprintf("tf has no pose of the robot: %v.", e.PoseError), "Start the localiser, and give it an initial pose.")
	} else if e.PoseAge.Abs() > oldestPose {
		e.found(fmt.Sprintf("The robot's pose in tf is %.0f s from the present.", e.PoseAge.Abs().Seconds()),
			"Check that odometry and the localiser still run, and that the computers' clocks agree.")
	}
	if !e.Scans {
		e.found("No scan arrives on "+e.ScanTopic+".", "Start the laser, or name its topic in scan_topic.")
	} else if e.LaserError != nil {
		e.found(fmt.Sprintf("tf does not place the laser on the robot: %v.", e.LaserError), "Start robot_state_publisher.")
	}
	if !e.Odometry {
		e.found("No odometry arrives on "+e.OdomTopic+".", "Start the base's driver, or name its topic in controller_server's odom_topic.")
	}
	if !e.Map {
		e.found("pamo gets no map.", "Start the map server. With the plugins, planner_server must be active too.")
	}
}

func (e *examination) monitor() {
	monitor := e.Nodes[Monitor]
	filtered := "pamo/filtered_scan"
	if e.Nodes[Follower].Flag("use_nav2") {
		filtered = "pamo_follower/scan"
	}
	for _, source := range monitor.List("observation_sources") {
		topic := monitor.Text(source+".topic", "scan")
		if monitor[source+".enabled"] == false || strings.HasSuffix(topic, filtered) {
			continue
		}
		cure := "Keep the object out of that source, by its heights if it has them, or disable it."
		if monitor.Text(source+".type", "scan") == "scan" && topic == e.ScanTopic {
			cure = "Set its topic to " + filtered + "."
		}
		e.found(fmt.Sprintf("The collision monitor will see the object through its source %q, and stop short of it.", source), cure)
	}
}

func (e *examination) velocities() {
	for _, topic := range sortedKeys(e.VelocityTypes) {
		var uses []string
		for _, kind := range sortedKeys(e.VelocityTypes[topic]) {
			uses = append(uses, kind+" for "+strings.Join(e.VelocityTypes[topic][kind], ", "))
		}
		if len(uses) > 1 {
			e.found(topic+" is "+strings.Join(uses, ", but ")+".", "Set enable_stamped_cmd_vel everywhere to what the base takes.")
		}
	}
}

func (e *examination) permission() {
	planner := e.Nodes[Planner]
	if planner["max_push_distance"] == 0.0 {
		e.found("max_push_distance is 0, which forbids pushing.", "Raise it, or make it negative for no limit.")
	}
	if planner != nil && !e.Pushable {
		e.found("pamo knows of no object that it may push.", "Click on one in RViz with Publish Point, or publish it on objects or detections.")
	}
}

func sortedKeys[V any](m map[string]V) []string {
	keys := make([]string, 0, len(m))
	for key := range m {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	return keys
}

// Parameters are one node's, by name. Those of a node that did not answer are nil.
type Parameters map[string]any

// Flag reports whether a parameter is true.
func (p Parameters) Flag(name string) bool { return p[name] == true }

// Text returns a string, or the fallback if it is absent or empty.
func (p Parameters) Text(name, fallback string) string {
	text, _ := p[name].(string)
	return cmp.Or(text, fallback)
}

// List returns a list of strings.
func (p Parameters) List(name string) []string {
	list, _ := p[name].([]string)
	return list
}

// instance returns the name under which a server lists a plugin.
func (p Parameters) instance(list, plugin string) (string, bool) {
	for _, name := range p.List(list) {
		if p[name+".plugin"] == plugin {
			return name, true
		}
	}
	return "", false
}

// Topics returns where a robot with some nodes has its laser, its odometry and its velocities.
func Topics(nodes map[string]Parameters) (scan, odom string, velocities []string) {
	server, monitor := nodes[ControllerServer], nodes[Monitor]
	name, _ := server.instance("controller_plugins", "pamo::Controller")
	velocities = []string{"cmd_vel", "cmd_vel_nav", monitor.Text("cmd_vel_in_topic", "cmd_vel"), monitor.Text("cmd_vel_out_topic", "cmd_vel")}
	return server.Text(name+".scan_topic", "scan"), server.Text("odom_topic", "odom"), velocities
}

// Reads reports whether a parameter has a bearing on the findings.
func Reads(name string) bool {
	return strings.HasPrefix(name, "use_") || slices.ContainsFunc(
		[]string{"plugin", "plugins", "topic", ".type", ".enabled", "_frame", "observation_sources", "max_push_distance"},
		func(suffix string) bool { return strings.HasSuffix(name, suffix) })
}
