package planner

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Obstruction says why there is no plan. Its zero value means that nothing is known.
type Obstruction struct {
	WallsAlone bool     // no way was found even with every object gone
	Objects    []string // the ids of a few objects without which the way would be open
	LeastPush  float64  // if positive, the least push budget found that gives a plan

	UnknownWay  bool // there is a plan if the floor allows unknown cells
	UnknownPush bool // there is a plan only if an object is pushed into unknown space, which is never allowed

	// Undelivered has the ids of objects that could not be taken to their places, each with the reason in words.
	Undelivered map[string]string

	keptOut bool     // there is a plan without the keep-out zones
	doors   []string // why those among the objects do not open
}

// String words the obstruction for a user. It is empty if nothing is known.
func (o Obstruction) String() string {
	const mostNamed = 8
	var causes, names []string
	for id, reason := range o.Undelivered {
		causes = append(causes, fmt.Sprintf("%q was not delivered: %s", id, reason))
	}
	slices.Sort(causes)
	if o.WallsAlone && !o.UnknownWay && !o.UnknownPush && !o.keptOut {
		causes = append(causes, "walls alone close the way")
	}
	for _, id := range o.Objects[:min(len(o.Objects), mostNamed)] {
		names = append(names, strconv.Quote(id))
	}
	if rest := len(o.Objects) - len(names); rest > 0 {
		names = append(names, fmt.Sprintf("and %d more", rest))
	}
	if len(names) > 0 {
		causes = append(causes, "the way is blocked by "+strings.Join(names, ", "))
	}
	causes = append(causes, o.doors...)
	if o.LeastPush > 0 {
		causes = append(causes, fmt.Sprintf("a push budget of %v m would do", o.LeastPush))
	}
	if o.keptOut {
		causes = append(causes, "a keep-out zone closes the way")
	}
	if o.UnknownWay {
		causes = append(causes, "unknown space closes a way that allow_unknown would open")
	}
	if o.UnknownPush {
		causes = append(causes, "the push would end in unknown space, so map the floor behind the object first")
	}
	return strings.Join(causes, "; ")
}
