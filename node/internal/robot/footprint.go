package robot

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"pamo/internal/core/geom"
)

const (
	maxFootprintLength = 64 * geom.MaxCorners
	cornerPattern      = `\[\s*([^\s,\[\]]+)\s*,\s*([^\s,\[\]]+)\s*\]`
)

var (
	corner     = regexp.MustCompile(cornerPattern)
	cornerList = regexp.MustCompile(`^\[\s*(` + cornerPattern + `\s*(,\s*)?)*\]$`)
)

// ParseCorners reads Nav2's form of a polygon, which is looser than JSON: ".3" and "+0.3" are numbers.
// An empty string or list has no corners.
func ParseCorners(text string) ([]geom.Point, error) {
	text = strings.TrimSpace(text)
	if len(text) > maxFootprintLength {
		return nil, fmt.Errorf("the list of corners has %d bytes, and the limit is %d", len(text), maxFootprintLength)
	}
	if text != "" && !cornerList.MatchString(text) {
		return nil, fmt.Errorf(`%.80q is not a list of corners like "[[0.3, 0.2], [-0.3, 0.2], [0, -0.2]]"`, text)
	}
	var corners []geom.Point
	for _, match := range corner.FindAllStringSubmatch(text, -1) {
		x, errX := strconv.ParseFloat(match[1], 64)
		y, errY := strconv.ParseFloat(match[2], 64)
		if errX != nil || errY != nil || !geom.Finite(x, y) {
			return nil, fmt.Errorf("the corner %.80q is not two finite numbers", match[0])
		}
		corners = append(corners, geom.Point{X: x, Y: y})
	}
	return corners, nil
}
