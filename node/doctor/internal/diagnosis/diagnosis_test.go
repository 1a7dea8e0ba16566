package diagnosis

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func healthy() Robot {
	return Robot{
		Nodes: map[string]Parameters{
			Planner:          {"max_push_distance": -1.0},
			Follower:         {"use_nav2_plugins": true},
			PlannerServer:    {"planner_plugins": []string{"Grid"}, "Grid.plugin": "pamo::Planner"},
			ControllerServer: {"controller_plugins": []string{"Dock", "Drive"}, "Drive.plugin": "pamo::Controller", "Drive.scan_topic": "front"},
			Monitor: {
				"observation_sources": []string{"laser", "camera"}, "laser.topic": "/r1/pamo/filtered_scan",
				"camera.type": "pointcloud", "camera.enabled": false,
			},
		},
		ScanTopic: "front", OdomTopic: "odom", Scans: true, Odometry: true, Map: true, Pushable: true,
		VelocityTypes: map[string]map[string][]string{"cmd_vel": {"Twist": {"/base", "/collision_monitor"}}},
	}
}

func TestEachFaultGivesOneFindingWithItsCure(t *testing.T) {
	for want, spoil := range map[string]func(*Robot){
		"pamo_follower does not answer":     func(r *Robot) { delete(r.Nodes, Follower) },
		"planner_server does not answer":    func(r *Robot) { delete(r.Nodes, PlannerServer) },
		"`primary_planner`":                 func(r *Robot) { r.Nodes[PlannerServer]["Grid.plugin"] = "nav2_navfn_planner::NavfnPlanner" },
		"not loaded pamo::Controller":       func(r *Robot) { r.Nodes[ControllerServer]["controller_plugins"] = []string{"Dock"} },
		"does not serve pamo::Controller":   func(r *Robot) { r.Nodes[Follower]["use_nav2_plugins"] = false },
		"true for pamo, but not":            func(r *Robot) { r.Nodes[Planner]["use_sim_time"] = true },
		"no pose of the robot: no map":      func(r *Robot) { r.PoseError = errors.New("no map") },
		"60 s from the present":             func(r *Robot) { r.PoseAge = -time.Minute },
		"No scan arrives on front":          func(r *Robot) { r.Scans = false },
		"does not place the laser":          func(r *Robot) { r.LaserError = errors.New("no laser") },
		"No odometry arrives on odom":       func(r *Robot) { r.Odometry = false },
		"no map":                            func(r *Robot) { r.Map = false },
		"Set its topic to pamo/filtered":    func(r *Robot) { r.Nodes[Monitor]["laser.topic"] = "front" },
		`"camera", and stop short of it. K`: func(r *Robot) { r.Nodes[Monitor]["camera.enabled"] = true },
		"but TwistStamped for /smoother":    func(r *Robot) { r.VelocityTypes["cmd_vel"]["TwistStamped"] = []string{"/smoother"} },
		"forbids pushing":                   func(r *Robot) { r.Nodes[Planner]["max_push_distance"] = 0.0 },
		"no object that it may push":        func(r *Robot) { r.Pushable = false },
	} {
		robot := healthy()
		spoil(&robot)
		if found := Examine(robot); len(found) != 1 || !strings.Contains(found[0].Problem+" "+found[0].Cure, want) {
			t.Errorf("want one finding with %q, got %q", want, found)
		}
	}
}

func TestEachHealthySetUpHasNoFindings(t *testing.T) {
	older, alone := healthy(), healthy()
	older.Nodes[Follower], older.Nodes[PlannerServer] = Parameters{"use_nav2": true}, Parameters{}
	older.Nodes[Monitor]["laser.topic"] = "pamo_follower/scan"
	alone.Nodes = map[string]Parameters{Planner: {}, Follower: {}}
	for name, robot := range map[string]Robot{"the plugins": healthy(), "the older route": older, "no Nav2": alone} {
		if found := Examine(robot); len(found) > 0 {
			t.Errorf("%s: %q", name, found)
		}
	}
}

func TestTheLaserIsThePluginsOwn(t *testing.T) {
	if scan, odom, _ := Topics(healthy().Nodes); scan != "front" || odom != "odom" {
		t.Errorf("got %q and %q", scan, odom)
	}
}
