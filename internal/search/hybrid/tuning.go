package hybrid

import "math"

// What a plan costs beyond its driving time, in seconds unless a share.
const (
	stopCost     = 0.3  // for each turn on the spot and each reversal
	bendCost     = 0.15 // share added for turning as hard as the robot can
	crowdingCost = 0.6  // share added for driving with only the margin to spare
	awkwardCost  = 1.8  // for meeting an object off its centre or off square; see awkwardness
	steerCost    = 1.5  // for each radian turned while pushing
	scrapeCost   = 4.0  // share added for pushing an object along a wall
	doorwayCost  = 1.5  // for leaving an object in the middle of a narrow place
	shakyCost    = 16.0 // for failing every trial
	worthwhile   = 0.02 // the least saving that is worth another test
)

// Lengths in metres.
const (
	leastSize      = 0.04  // a smaller robot still takes the steps of one this size
	mostComfort    = 0.12  // room beyond the margin that is worth a small detour
	sweepError     = 0.001 // how much too close the robot may come between two tests
	contactDepth   = 0.004 // how deep the physics may leave one body in another
	deepestGraze   = 0.15  // no margin gives way by more
	samePlace      = 1e-6
	shortestStroke = 0.005
	strokeStride   = 0.05 // between the poses of a push

	doubtShare   = 0.12 // of the way that an object is pushed, by which it may end up elsewhere; at most the comfort
	partingSlope = 0.25 // how fast the gap from a pushed object grows back to the margin, for each metre driven
)

// The guide.
const (
	squaresPerSize = 2.6 // in half the robot's width, with its margin
	mostSquares    = 4e6
	windowSizes    = 3.5  // how far a layout's field reaches beyond the robot and what it pushed, in half widths
	squeezeCost    = 0.8  // share added for a square whose centre is too tight
	pushOverhead   = 2.0  // seconds that lining up and leaving add to a push
	closedToll     = 1000 // seconds that keep the way out of an object which can no longer be pushed, if there is any other
	facingCost     = 1.1  // radians of turning charged for facing across the way
	smoothingGain  = 1.1  // the most that smoothing is taken to divide an estimate by
	finishSizes    = 6    // from how far the goal is tried, in half widths
)

// The order of work. A delay is in seconds of priority, and a fatigue is a multiple of the round's own.
const (
	strayDelay     = 6.0  // before an object that is not in the way is pushed
	strayFatigue   = 5.0  // how much faster such pushes tire
	clearedFatigue = 4.0  // how much faster pushes tire once one has cleared the way
	idleFatigue    = 0.05 // how much slower a layout tires, with each expansion that gets no nearer
	visitFatigue   = 4.0  // how much faster a place tires, with each expansion there
	onwardDelay    = 0.4  // for each stroke of a push that gains no ground
	branchDelay    = 1.0  // before a push is steered rather than carried on
)

// Pruning cells and steps.
const (
	cellSizes   = 0.75        // the side of a cell, in half widths
	stepCells   = 1.5         // the length of a step, which takes it out of its cell in any direction
	paperCell   = 0.2         // metres
	headingCell = math.Pi / 8 // the nearest to the paper's 0.4 that divides a circle
)

// settings are those of one round of search.
type settings struct {
	weight     float64 // on the guide's estimate
	fineness   float64 // divides the side of a cell, and the length of a step
	leashSizes float64 // how far from a moved object its place still tells states apart, in half widths
	headings   bool    // cells are split by heading even where the robot can turn on the spot
	fatigue    float64 // seconds by which each stroke puts off its kind
	patience   int     // the most work spent on bettering a plan
	polish     int     // passes of the smoother
}

// efforts are the rounds that buy ever better plans.
var efforts = [...]settings{
	{weight: 1.15, fineness: 1, leashSizes: 3, fatigue: 0.1, patience: 16_000, polish: 3},
	{weight: 1.05, fineness: 1, leashSizes: 3, fatigue: 0.03, patience: 60_000, polish: 5},
	{weight: 1.02, fineness: 1, leashSizes: 4, headings: true, fatigue: 0.01, patience: 250_000, polish: 7},
	{weight: 1, fineness: 1.5, leashSizes: 4, headings: true, fatigue: 0.003, patience: 1_000_000, polish: 9},
}

// thorough is the round that follows when the first runs out of states.
var thorough = settings{weight: 1.5, fineness: 2, leashSizes: 8, fatigue: 0.1, patience: 16_000, polish: 3}

// Work is counted in expansions, never in time, so that the same request gives the same plan.
const (
	strokeWork = 20     // what a stroke counts for
	trialWork  = 600    // what smoothing a plan and its trial count for
	sealWork   = 1500   // the work after which a round looks for the objects that can matter at all
	guideWork  = 3000   // what a new guide counts for
	detourWork = 24_000 // the work after which a round with no plan tries a detour, and again each time that has doubled

	secondChance = 4 // a detour may be long, so the round goes on until it has done this many times the work before it
)

// Limits on a push.
const (
	mostBodies    = 48  // in a huddle of objects that the robot pushes into
	mostStrain    = 2.0 // how many times harder than sliding the objects a push may be in a trial
	scrapeFault   = 0.3 // how much of a failed trial it is to press an object against a wall, where a real one may catch
	blamedStrokes = 2   // before the one at which a trial fails, within the same push
)
