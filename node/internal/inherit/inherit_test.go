package inherit

import (
	"maps"
	"math"
	"testing"

	"pamo/node/internal/msg"
)

func sixteenCorners(x, y float64) (corners []msg.Point32) {
	for i := range 16 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 8)
		corners = append(corners, msg.Point32{X: float32(x * cos), Y: float32(y * sin)})
	}
	return corners
}

func TestThePlannersSettings(t *testing.T) {
	settings := msg.Nav2Settings{
		GlobalFrame: "world", RobotBaseFrame: "base", Footprint: sixteenCorners(0.22, 0.22), FootprintPadding: 0.01,
		ParameterNames: []string{"allow_unknown", "smoother.tolerance", "tolerance"}, ParameterValues: []float64{1, 1e-10, 0.5},
	}
	want := Values{
		"global_frame": "world", "robot_base_frame": "base", "robot_radius": 0.22, "footprint": "[]",
		"margin": 0.05, "tolerance": 0.5, "allow_unknown": true,
	}
	if got := FromPlanner(&settings, Values{"margin": 0.05}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	settings.Footprint, settings.FootprintPadding = []msg.Point32{{X: 0.3, Y: 0.2}, {X: -0.3, Y: 0.2}, {Y: -0.2}}, 0.25
	settings.ParameterValues = nil
	want = Values{"global_frame": "world", "robot_base_frame": "base", "footprint": "[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]", "margin": 0.25}
	if got := FromPlanner(&settings, Values{"margin": 0.05}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnEllipseIsNoCircle(t *testing.T) {
	if _, round := circle(sixteenCorners(0.22, 0.23)); round {
		t.Error("it was taken for one")
	}
}

func TestTheControllersLimitsOnlyLowerOurs(t *testing.T) {
	own := Values{"speed": 0.5, "push_speed": 0.25, "reverse_speed": 0.0, "turn_rate": 1.0}
	want := Values{"speed": 0.2, "push_speed": 0.2, "reverse_speed": 0.0, "turn_rate": 1.0}
	for _, names := range [][]string{
		{"vx_max", "wz_max"}, {"desired_linear_vel", "rotate_to_heading_angular_vel"}, {"max_vel_x", "max_vel_theta"},
		{"primary_controller.vx_max", "primary_controller.wz_max"},
	} {
		if got := FromController(&msg.Nav2Settings{ParameterNames: names, ParameterValues: []float64{0.2, 1.9}}, own); !maps.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", names, got, want)
		}
	}
}

func TestAFootprintThatIsGivenOutranksNav2sCircle(t *testing.T) {
	const body = "[[0.07, 0.15], [-0.2, 0.15], [-0.2, -0.15], [0.07, -0.15]]"
	got := FromPlanner(&msg.Nav2Settings{Footprint: sixteenCorners(0.22, 0.22)}, Values{"footprint": body})
	if got["footprint"] != body || got["robot_radius"] != nil {
		t.Errorf("got %v", got)
	}
}

func TestTheSmoothersLimitsAreObeyed(t *testing.T) {
	own := Values{"reverse_speed": 0.1, "acceleration": 1.0, "turn_acceleration": 3.0}
	limits := msg.Nav2Settings{ParameterNames: []string{"vx_min", "ax_max", "ax_min", "az_max"}, ParameterValues: []float64{0, 0.8, -0.6, 1.2}}
	want := Values{"reverse_speed": 0.0, "acceleration": 0.6, "turn_acceleration": 1.2}
	if got := FromController(&limits, own); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheMonitorsStopPolygons(t *testing.T) {
	monitor := Values{
		"polygons":         []string{"Ring", "Front", "Old", "Off", "Slow", "Topic"},
		"Ring.action_type": "stop", "Ring.type": "circle", "Ring.radius": 0.4,
		"Front.action_type": "stop", "Front.points": "[[0.5, 0.2], [.5, -0.2]]", "Front.enabled": true,
		"Old.action_type": "stop", "Old.points": []float64{0.1, 0.3},
		"Off.action_type": "stop", "Off.points": "[[9, 9]]", "Off.enabled": false,
		"Slow.action_type": "slowdown", "Slow.points": "[[9, 9]]",
		"Topic.action_type":    "stop",
		"Unlisted.action_type": "stop", "Unlisted.points": "[[9, 9]]",
	}
	maps.DeleteFunc(monitor, func(name string, _ any) bool { return !describesPolygons(name) })
	want := Values{"stop_zone": "[[0.4, 0], [0, 0.4], [-0.4, 0], [0, -0.4], [0.5, 0.2], [0.5, -0.2], [0.1, 0.3]]"}
	if got := FromMonitor(monitor, Values{"stop_zone": "[]"}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := FromMonitor(monitor, Values{"stop_zone": "[[1, 1]]"}); len(got) > 0 {
		t.Errorf("the user's own zone becomes %v", got)
	}
}
