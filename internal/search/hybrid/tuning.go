package hybrid

import "math"

// The numbers that decide what a plan costs and how long it is sought are here. Those that shape one primitive, curve or rollout
// stand beside their code. A size is half the width of the narrowest gap that the robot can pass,
// which is 0.27 m for a disc of 0.22 m with the default margin.

// What a plan costs beyond its driving time.
const (
	stopCost      = 0.6  // s for each turn on the spot and each reversal, where a real base comes to rest
	wallCost      = 0.7  // share of the time added at the margin, falling to 0 at the preferred clearance
	tightCost     = 3.0  // share added on top within the tight room, where errors of control begin to matter
	headingCost   = 1.0  // share added where a long robot cannot turn on the spot, and so may have to manoeuvre
	awkwardCost   = 2.5  // s for a push that is not straight, square and centred
	skewCost      = 6.0  // s more for each radian off square, or each face's length off centre
	shortRunCost  = 1.0  // s for an approach that has no room to settle in
	manoeuvreCost = 6.0  // s for beginning or ending a push where a long robot cannot turn on the spot
	turningCost   = 4.0  // s for each radian that a pushed object turns, which friction decides
	contactCost   = 5.0  // share of a push's time added while the object rubs on a wall or on another one
	pushingCost   = 0.4  // share of a push's time added since it may go wrong; twice that for a round robot, which has to balance the object
	unseenCost    = 0.4  // share of it added while the object moves onto floor that no sensor has shown, where a thing or a person may hide
	blockingCost  = 1.5  // s for leaving an object in the middle of a passage
	failureCost   = 4.0  // s for each rollout that fails; half of that if balancing saves it
	hingeCost     = 1.5  // s for meeting a door at its free edge, growing as the force does nearer to the hinge
	leastSaving   = 0.02 // s that are worth another test while smoothing
)

// What the heuristic expects of an object, beyond the touch cost.
const (
	pushOverhead = 3.0  // s for lining up, backing off and turning away
	jamCost      = 10.0 // s where no square push gets it out of the way, and only a slanted one or a chain might
)

// Lengths.
const (
	defaultClearance = 0.3   // m from walls that the robot likes to keep; at most its size
	tightRoom        = 0.1   // m beyond the margin: an error of localisation, or of where a push leaves an object
	approachLength   = 0.3   // m of straight drive before a push, in which the executor lines up
	steeringRange    = 0.1   // m by which a round robot may leave its line to balance an object
	steeringCurve    = 3.0   // rad for each metre that it may turn meanwhile
	sweepError       = 0.001 // m by which the robot may come too close between two tests
	contactDepth     = 0.004 // m that Box2D may leave one body in another
	leastSize        = 0.04  // m; a smaller robot still takes the steps of one this size
	cellsPerSize     = 2.2   // coarser is quicker, and begins to miss gaps between round things
	stepSizes        = 0.75  // a push is extended, and may end, at such steps
)

// Limits.
const (
	mostCells    = 1 << 26 // of the grid, which gets coarser on a map that would need more
	mostBodies   = 48      // in one contact group, for Box2D
	mostStrain   = 2.0     // how many times harder than sliding the objects a push may be in a rollout
	mostPoses    = 2000    // expanded in one manoeuvre, before its passage counts as closed
	troubleWork  = 30_000  // expansions after which a search pushes only what stands between the start and the goal
	stepWork     = 100     // expansions that a step in Box2D, or the end of a push, counts for
	checkWork    = 10_000  // expansions that checking a plan counts for
	mostSearches = 24      // in one pass, each after a transit or a push failed its check
)

// The lines on which a door is met.
const (
	widestAjar = 1.25 // rad from square to the leaf
	ajarStep   = 0.1  // rad
	leastLever = 0.1  // m from the hinge to the robot's side
	leverStep  = 0.05 // m
)

// discDirections is how many ways a disc may be pushed.
const discDirections = 16

// What the path of an object to its place costs, beyond its pushing.
const (
	sideChangeCost = 8.0  // s for backing off, turning away, turning back and lining up
	wayRoundCost   = 20.0 // s more where the robot has no room to circle the object
	turnCost       = 20.0 // s for a push that turns the object, which friction decides
	blockerCost    = 30.0 // s for moving another object out of the way
	crampedCost    = 60.0 // s for a standoff where a long robot cannot turn on the spot, and may find no way in
	missCost       = 60.0 // s for ending at the edge of the tolerance, falling with the square; so 4 cm is worth no further push
	detourShare    = 0.85 // of the robot's cost to the place that the heuristic takes for distance; the rest is for clearance
)

// The lengths and angles of that path.
const (
	objectClearance = 0.2         // m that the object likes to keep from everything, since a real push wanders
	leastObjectGap  = 0.02        // m that it has to keep
	widestMiss      = 0.09        // m from its place at which it may end, just within the tolerance
	widestYawMiss   = 0.15        // rad, likewise
	pathStepSizes   = 0.35        // between two labels of a push
	turnSpacing     = 3           // such steps between the places where a turn is tried
	widestTurn      = math.Pi / 4 // rad by one push
	turnPrecision   = 0.02        // rad
	turnStride      = 0.025       // m between the poses of a turn
	turnLever       = 0.5         // share of the way to the object's edge by which a push is off centre
	turnReaches     = 4           // of the object's, within which a turn has to be done
	longestTurn     = 3.0         // m, likewise
)

// Limits on deliveries.
const (
	mostPaths        = 12      // tried for one object, each after a push failed or a blocker was moved
	mostWaiting      = 3       // objects that wait for one another to make way
	mostOrders       = 6       // in which the deliveries are tried
	stageSearches    = 3       // in place of mostSearches, since another push may be easier to get to
	mostDeliveryWork = 500_000 // labels and expansions in all, and as many again for each four objects
	failedDriveWork  = 10_000  // that a transit counts for when it finds no way
)

// pathPass holds the settings of one search for an object's path.
type pathPass struct {
	weight   float64 // on the heuristic
	fineness float64 // divides the step and the angle between labels
	labels   int     // the most
}

// pathPasses are tried until one finds a path. The heuristic cannot foresee the changes of side on a long or winding way,
// so that takes a greedier pass.
var pathPasses = [...]pathPass{{1.2, 1, 15_000}, {2, 1, 30_000}, {4, 1, 100_000}, {4, 2, 100_000}}

// What puts off work that seldom pays. These are no part of a plan's cost.
const (
	aisleDelay       = 100.0 // s for ending a push where the robot can only go back
	cheapSimulations = 50    // steps in Box2D after which physicsRate has doubled
	soundShare       = 5     // divides the patience once there is a plan that is not delicate
)

// pass holds the settings of one search. The delays only order its work, and are no part of a plan's cost.
type pass struct {
	weight       float64 // on the heuristic
	fineness     float64 // divides the side of a cell, and the step of a push
	leash        float64 // how far from a moved object its place tells states apart, in its own radii
	depths       int     // up to how many moved objects their number does so too
	repeatDelay  float64 // s for each time that a cell has been tried among other objects; for a push it grows with the square
	repeats      int     // the most such times
	physicsRate  float64 // s by which each step in Box2D puts off the next
	physicsSteps int     // the most steps in Box2D for each object
	patience     int64   // expansions spent on bettering a plan
	budgetCost   float64 // s for each metre of a limited push budget
}

// efforts are the passes that buy ever better plans.
var efforts = [...]pass{
	{weight: 1.2, fineness: 1, leash: 1, depths: 1, repeatDelay: 0.25, repeats: 48, physicsRate: 0.03, physicsSteps: 2000, patience: 100_000},
	{weight: 1.05, fineness: 1, leash: 2, depths: 2, repeatDelay: 0.1, repeats: 48, physicsRate: 0.005, physicsSteps: 2000, patience: 500_000},
	{weight: 1, fineness: 1.5, leash: 3, depths: 3, repeatDelay: 0.03, repeats: 96, physicsRate: 0.001, physicsSteps: 4000, patience: 2_000_000},
	{weight: 1, fineness: 2, leash: 4, depths: 4, repeatDelay: 0.01, repeats: 192, physicsRate: 0.0002, physicsSteps: 8000, patience: 8_000_000},
}

// thorough is the pass that follows when the first runs out of states.
var thorough = pass{weight: 1.5, fineness: 2, leash: 4, depths: 4, repeatDelay: 0.5, repeats: 96, physicsRate: 0.01, physicsSteps: 4000, patience: 100_000, budgetCost: 40}
