package settings

import (
	"slices"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/node/internal/convert"
	"pamo/node/internal/rcl"
	"pamo/node/internal/robot"
	"pamo/node/internal/sense"
	"pamo/planner"
)

const day = 24 * 60 * 60 // seconds

// Algorithms are the names of the searches.
var Algorithms = []string{string(planner.Hybrid), string(planner.RC), string(planner.MO)}

// Parameters describes the settings.
func Parameters(s *Settings) []rcl.Parameter {
	return slices.Concat(robot.Parameters(&s.Settings), sense.Parameters(&s.Sensors), s.search(), s.world(), s.goals(), s.saving())
}

func (s *Settings) search() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "algorithm", Field: &s.Algorithm, Choices: Algorithms,
			Description: "hybrid predicts pushes with physics; rc and mo are exact on a lattice."},
		{Name: "max_push_distance", Field: &s.MaxPushDistance, Min: -1, Max: 1e6,
			Description: "Metres that a whole trip may drive while pushing. 0 forbids pushing; negative is no limit."},
		{Name: "max_planning_time", Field: &s.MaxPlanningTime, Min: 0.001, Max: 3600,
			Description: "Seconds of wall time after which a search returns the best that it has."},
		{Name: "memory_limit", Field: &s.MemoryLimit, Min: 1, Max: 1 << 20,
			Description: "MiB that a search may use."},
		{Name: "tolerance", Field: &s.Tolerance, Min: 0, Max: floor.MaxTolerance,
			Description: "Metres that an occupied goal may be moved to a free place."},
		{Name: "allow_unknown", Field: &s.AllowUnknown,
			Description: "Let the robot into unknown cells. Objects may then cross unknown gaps up to 15 cm wide."},
		{Name: "touch_cost", Field: &s.TouchCost, Min: 0, Max: 3600,
			Description: "For hybrid: seconds of driving that are worth avoiding one touch of an object."},
		{Name: "effort", Field: &s.Effort, Min: 0, Max: float64(planner.MaxEffort),
			Description: "For hybrid: more buys a better plan with more time."},
		{Name: "paper_preset", Field: &s.PaperPreset,
			Description: "For hybrid: run the paper's own H-PAMO*, which is slow, for comparison."},
		{Name: "explain", Field: &s.Explain,
			Description: "When there is no plan, spend the time that is left on finding out why."},
		{Name: "nav2_clearance", Field: &s.Nav2Clearance, Min: 0, Max: 2,
			Description: "Metres that a path for Nav2 keeps from obstacles where there is room, since its controllers cut corners."},
	}
}

func (s *Settings) world() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "lethal_cost_threshold", Field: &s.LethalCost, Min: 1, Max: convert.GridOccupied,
			Description: "The least value that is a wall in the map, or closed in the keep-out mask."},
		{Name: "use_scan", Field: &s.UseScan,
			Description: "Refine the pose and the objects by the scan, and plan round what else it shows."},
		{Name: "object_length", Field: &s.ObjectLength, Min: geom.MinSize, Max: 100,
			Description: "Metres along x of the objects on object_poses."},
		{Name: "object_width", Field: &s.ObjectWidth, Min: geom.MinSize, Max: 100,
			Description: "Metres along y of the objects on object_poses."},
		{Name: "object_radius", Field: &s.ObjectRadius, Min: 0, Max: 100,
			Description: "Above 0, the objects on object_poses are round, with this radius in metres."},
		{Name: "pushable_classes", Field: &s.Classes.Pushable,
			Description: "The classes of detections that may be pushed. Any other is driven around."},
		{Name: "class_names", Field: &s.Classes.Names,
			Description: "Names for a detector's class ids, such as 0=person, 3=box."},
		{Name: "min_detection_score", Field: &s.Classes.MinScore, Min: 0, Max: 100,
			Description: "A detection's hypotheses that score less are ignored."},
		{Name: "kinds_file", Field: &s.KindsFile, ReadOnly: true,
			Description: "A file of further kinds of furniture, such as your own carts."},
		{Name: "push_unknown_kinds", Field: &s.Tracking.UnaskedKinds,
			Description: "The kinds that push_unknown covers besides boxes, such as chair. A laser can mistake people for them."},
		{Name: "push_unknown_zones", Field: &s.Tracking.ZonesOnly,
			Description: "Confine push_unknown to the occupied cells of push_unknown_mask. Until that arrives, it holds nowhere."},
		{Name: "allowed_doors", Field: &s.AllowedDoors,
			Description: "x and y of a point in each doorway whose door may be pushed open without a click."},
		{Name: "max_push_mass", Field: &s.Tracking.MaxPushMass, Min: 0, Max: 1e6,
			Description: "Kilograms above which an object is never pushed. 0 is no limit."},
		{Name: "object_memory", Field: &s.Tracking.Memory, Min: 0, Max: day,
			Description: "Seconds that an object is remembered while its detector reports without it."},
		{Name: "learnt_memory", Field: &s.Tracking.LearntMemory, Min: 0, Max: 365 * day,
			Description: "Seconds that an object which would not move is remembered while it is out of sight."},
		{Name: "object_smoothing", Field: &s.Tracking.Smoothing, Min: 0, Max: 60,
			Description: "Seconds over which the noisy pose of a resting object is averaged."},
		{Name: "match_distance", Field: &s.Tracking.MatchDistance, Min: 0.01, Max: 10,
			Description: "Metres within which a detection without an id is taken for a known object."},
	}
}

func (s *Settings) goals() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "use_goal_pose", Field: &s.UseGoalPose,
			Description: "Take goals from goal_pose. Turn it off under Nav2, which drives those itself."},
		{Name: "patience", Field: &s.Mission.Patience, Min: 0.1, Max: day,
			Description: "Seconds without progress after which a goal that is being driven fails."},
		{Name: "answer_time", Field: &s.Mission.AnswerTime, Min: 0, Max: 100,
			Description: "Seconds for which a blocked Nav2 goal is kept while push_request awaits an answer. Above 0, shortcuts are proposed too."},
		{Name: "min_replan_gain", Field: &s.Mission.MinGain, Min: 0, Max: day,
			Description: "Seconds that a new plan must save to replace one that still holds."},
		{Name: "xy_goal_tolerance", Field: &s.Mission.GoalTolerance, Min: 0.001, Max: 10,
			Description: "Metres from the goal within which the robot has arrived."},
		{Name: "max_request_rate", Field: &s.MaxRequestRate, Min: 1, Max: 1e6,
			Description: "Action goals a second beyond which further ones are aborted at once."},
	}
}

func (s *Settings) saving() []rcl.Parameter {
	return []rcl.Parameter{
		{Name: "save_requests", Field: &s.SaveRequests, Choices: []string{SaveNone, SaveFailed, SaveAll},
			Description: "Which searches to save as scenes that `pamo plan` replays."},
		{Name: "save_directory", Field: &s.SaveDirectory,
			Description: "The folder for saved scenes and trips. Empty is pamo under $ROS_HOME or ~/.ros."},
		{Name: "max_saved_requests", Field: &s.MaxSavedRequests, Min: 1, Max: 10_000,
			Description: "How many saved scenes to keep. Older ones are deleted."},
	}
}
