// Package inherit turns what the Nav2 plugins and the collision monitor report into pamo's own parameters, so that nothing is configured twice.
package inherit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"pamo/node/internal/msg"
)

// Values are parameters by name: each a bool, a float64 or a string.
type Values map[string]any

// What Nav2's controllers call their top speeds: MPPI, Regulated Pure Pursuit in two versions, DWB and Graceful.
var (
	speedNames    = []string{"vx_max", "desired_linear_vel", "max_linear_vel", "max_vel_x", "v_linear_max"}
	turnRateNames = []string{"wz_max", "rotate_to_heading_angular_vel", "max_angular_vel", "max_vel_theta", "v_angular_max"}
)

// FromPlanner returns what follows from the global costmap and the wrapped planner. Padding only ever widens the
// node's own margin.
func FromPlanner(s *msg.Nav2Settings, own Values) Values {
	values := Values{"global_frame": s.GlobalFrame, "robot_base_frame": s.RobotBaseFrame}
	radius, round := circle(s.Footprint)
	switch given, _ := own["footprint"].(string); {
	case round && hasCorners(given):
		values["footprint"] = given // Nav2's stock files give a circle, which is seldom the body
	case round:
		values["robot_radius"], values["footprint"] = radius, "[]"
	case len(s.Footprint) > 0:
		values["footprint"] = formatCorners(len(s.Footprint), func(i int) (x, y float32) { return s.Footprint[i].X, s.Footprint[i].Y })
	}
	if margin, has := own["margin"].(float64); has {
		values["margin"] = max(margin, s.FootprintPadding)
	}
	if tolerance, has := lookUp(s, "tolerance"); has {
		values["tolerance"] = tolerance
	}
	if allowed, has := lookUp(s, "allow_unknown"); has {
		values["allow_unknown"] = allowed != 0
	}
	return values
}

// FromController returns what follows from the wrapped controller. Its limits only ever lower the node's own.
func FromController(s *msg.Nav2Settings, own Values) Values {
	values := Values{}
	// A local costmap is nearly always kept in the odometry's frame.
	if s.GlobalFrame != "" && s.GlobalFrame != "map" && s.GlobalFrame != own["global_frame"] {
		values["odom_frame"] = s.GlobalFrame
	}
	for name, theirs := range map[string][]string{
		"speed": speedNames, "push_speed": speedNames, "reverse_speed": speedNames, "turn_rate": turnRateNames,
		"acceleration": {"ax_max"}, "turn_acceleration": {"az_max"},
	} {
		ours, has := own[name].(float64)
		if limit, limited := lookUp(s, theirs...); has && limited && limit > 0 {
			values[name] = min(ours, limit)
		}
	}
	// The plugin folds the velocity smoother's limits into all of these. A least speed of 0 forbids reversing.
	for name, theirs := range map[string]string{"reverse_speed": "vx_min", "acceleration": "ax_min"} {
		ours, has := cmp.Or(values[name], own[name]).(float64)
		limit, limited := lookUp(s, theirs)
		if has && limited && (limit < 0 || name == "reverse_speed") {
			values[name] = min(ours, max(0, -limit))
		}
	}
	return values
}

// lookUp returns the first of some parameters that the wrapped plugin has.
func lookUp(s *msg.Nav2Settings, names ...string) (float64, bool) {
	known := s.ParameterNames[:min(len(s.ParameterNames), len(s.ParameterValues))]
	for _, name := range names {
		// Smac's smoother has a tolerance of its own, so the only prefix is that of a controller within another.
		if i := slices.IndexFunc(known, func(k string) bool { return strings.TrimPrefix(k, "primary_controller.") == name }); i >= 0 {
			return s.ParameterValues[i], true
		}
	}
	return 0, false
}

// circle recognises the polygon that Nav2 makes of a robot_radius.
func circle(corners []msg.Point32) (radius float64, round bool) {
	const nav2Corners, precision = 16, 1e5
	if len(corners) != nav2Corners {
		return 0, false
	}
	radius = float64(corners[0].X)
	for i, corner := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / nav2Corners)
		if !(math.Hypot(float64(corner.X)-radius*cos, float64(corner.Y)-radius*sin) < 1/precision) {
			return 0, false
		}
	}
	return math.Round(radius*precision) / precision, true
}
