package lattice

// onTrail reports whether a state is on the trails, a thin part of the floor that has all of its connections.
//
// The trails are the nodes beside an obstacle, and some columns: those of the start and the goal, and others so
// close together that every obstacle meets one. Each obstacle's rim is then joined to the one above it, and so to
// all the others that the robot can walk to. Every push begins on a rim, so a goal that cannot be reached by the
// trails cannot be reached at all, whatever the budget.
func (r *rules) onTrail(at state) bool {
	x, y := at.node%r.width, at.node/r.width
	if x%max(1, int32(2*r.clearance()/r.step)-2) == 0 || x == r.start%r.width || x == r.goal%r.width {
		return true
	}
	// The diagonals come last: the backward search only finds them through an open side.
	for _, offset := range [...]int32{1, -1, r.width, -r.width, r.width + 1, r.width - 1, -r.width + 1, -r.width - 1} {
		if r.stepsToGoal(at.node+offset) < 0 {
			return true
		}
	}
	rim, shifts := r.clearance()+rimSteps*r.step, r.all[at.layout].shifts
	for _, object := range r.objectsAround(x, y) {
		if r.solid[object] && !displaced(shifts, object) && r.within(rim, object, x, y) {
			return true
		}
	}
	for _, moved := range shifts {
		if r.within(rim, moved.object, x-moved.x, y-moved.y) {
			return true
		}
	}
	return false
}

// rimSteps is a little more than a diagonal step.
const rimSteps = 1.5
