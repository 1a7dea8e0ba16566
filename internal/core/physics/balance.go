package physics

// Balance returns the heading, off the line of a push, with which a round robot keeps an object on that line. The sides are
// how far the robot and the object are to the left of the line, and turn is how far the object has turned that way.
// The robot stays within about room of the line.
//
// A round bumper touches at one point, which sticks, so the object falls away from it as a pole does from a fingertip.
// Shifting the robot sideways only drags the object along. It has to drive toward the side that the object falls to.
// The gains were fitted in Box2D, for boxes of 0.4 to 0.6 m that are seen with 1 cm of noise and 0.2 s late.
func Balance(robotSide, objectSide, turn, room float64) float64 {
	const (
		turnGain = 2.5  // rad for each rad
		sideGain = 5    // rad for each metre that the object is off the line
		leanGain = 10   // rad for each metre that it is to one side of the robot
		steepest = 0.5  // rad; beyond it the contact slips
		easing   = 0.15 // m of driving in which the robot comes up to the edge of its room
	)
	heading := within(turnGain*turn+sideGain*objectSide+leanGain*(objectSide-robotSide), -steepest, steepest)
	return within(heading, (-room-robotSide)/easing, (room-robotSide)/easing)
}
