package inherit

import (
	"fmt"
	"slices"
	"strings"

	"pamo/internal/core/geom"
	"pamo/node/internal/robot"
)

// describesPolygons reports whether FromMonitor needs a parameter of Nav2's collision monitor.
func describesPolygons(name string) bool {
	_, field, _ := strings.Cut(name, ".")
	return name == "polygons" || slices.Contains([]string{"type", "action_type", "enabled", "radius", "points"}, field)
}

// FromMonitor returns what follows from the collision monitor's parameters: the corners of all that stop the robot.
// Polygons that come from a topic, or change with the speed, have none. A zone that the node was given stays.
func FromMonitor(monitor, own Values) Values {
	if given, _ := own["stop_zone"].(string); hasCorners(given) {
		return nil
	}
	var corners []geom.Point
	names, _ := monitor["polygons"].([]string)
	for _, name := range names {
		if monitor[name+".action_type"] != "stop" || monitor[name+".enabled"] == false {
			continue
		}
		if radius, has := monitor[name+".radius"].(float64); has && monitor[name+".type"] == "circle" {
			corners = append(corners, geom.Point{X: radius}, geom.Point{Y: radius}, geom.Point{X: -radius}, geom.Point{Y: -radius})
		}
		switch points := monitor[name+".points"].(type) {
		case string:
			parsed, _ := robot.ParseCorners(points) // the monitor refuses what cannot be read
			corners = append(corners, parsed...)
		case []float64: // on Humble
			for i := 1; i < len(points); i += 2 {
				corners = append(corners, geom.Point{X: points[i-1], Y: points[i]})
			}
		}
	}
	return Values{"stop_zone": formatCorners(len(corners), func(i int) (x, y float64) { return corners[i].X, corners[i].Y })}
}

func hasCorners(text string) bool { return strings.ContainsAny(text, "0123456789") }

// formatCorners gives each number the fewest digits that its own type needs.
func formatCorners[T float32 | float64](count int, corner func(int) (x, y T)) string {
	texts := make([]string, count)
	for i := range texts {
		x, y := corner(i)
		texts[i] = fmt.Sprintf("[%g, %g]", x, y)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
