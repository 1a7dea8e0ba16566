//go:build ros

package stress

import (
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"math/rand"
	"slices"
	"sync"
	"testing"
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/files/scene"
	"pamo/node/internal/convert"
	"pamo/node/internal/msg"
	"pamo/node/internal/rcl"
	"pamo/node/internal/rcl/rcltest"
)

var soakGoals = flag.Int("goals", 300, "how many goals the soak sends")

const (
	planAction = "pamo/compute_plan"

	goalsPerMap    = 5
	goalsPerLeaver = 50
	goalsPerKill   = 150

	// Before this many goals, the tables of kept results are still filling.
	goalsToWarmUp = 75
)

func soakScene() *floor.Scene { return rcltest.Must(scene.Load("../../examples/door.yaml")).Floor }

// caller speaks the action's three services itself, to see every answer that comes.
type caller struct {
	goals   *rcl.Client[msg.SendGoalRequest[msg.ComputePlanGoal], msg.SendGoalResponse]
	results *rcl.Client[msg.GetResultRequest, msg.GetResultResponse[msg.ComputePlanResult]]
	cancels *rcl.Client[msg.CancelGoalRequest, msg.CancelGoalResponse]
	setter  *rcl.Client[msg.SetParametersRequest, msg.SetParametersResponse]

	extraGoals int // beyond the numbered ones of the soak

	mu    sync.Mutex
	ends  map[msg.UUID]int8 // as told by a result or by the status topic
	tally map[string]int
}

func newCaller(t *testing.T) *caller {
	node := rcltest.NewNode(t, "caller")
	c := &caller{
		goals:   rcltest.Must(rcl.NewClient(node, planAction+"/_action/send_goal", msg.ComputePlan.SendGoal())),
		results: rcltest.Must(rcl.NewClient(node, planAction+"/_action/get_result", msg.ComputePlan.GetResult())),
		cancels: rcltest.Must(rcl.NewClient(node, planAction+"/_action/cancel_goal", msg.CancelGoal)),
		setter:  rcltest.Must(rcl.NewClient(node, "pamo/set_parameters", msg.SetParameters)),
		ends:    map[msg.UUID]int8{}, tally: map[string]int{},
	}
	rcltest.Must(rcl.Subscribe(node, planAction+"/_action/status", rcl.Latched(1), func(m *msg.GoalStatusArray) {
		for _, goal := range m.StatusList {
			if goal.Status >= msg.GoalSucceeded {
				c.noteEnd(t, goal.GoalInfo.GoalID, goal.Status)
			}
		}
	}))
	rcltest.Spin(t, node)
	return c
}

func (c *caller) noteEnd(t *testing.T, id msg.UUID, status int8) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if before, ended := c.ends[id]; ended && before != status {
		t.Errorf("goal %x ended twice, with the statuses %d and %d", id.UUID, before, status)
	}
	c.ends[id] = status
}

// ask sees one goal through, and cancels it after a delay unless that is negative.
func (c *caller) ask(t *testing.T, number int, goal msg.ComputePlanGoal, cancelAfter time.Duration) error {
	ctx, stop := context.WithTimeout(context.Background(), rcltest.Patience)
	defer stop()
	var id msg.UUID
	binary.BigEndian.PutUint64(id.UUID[:], uint64(number+1))
	if ack, err := c.goals.Call(ctx, msg.SendGoalRequest[msg.ComputePlanGoal]{GoalID: id, Goal: goal}); err != nil || !ack.Accepted {
		return fmt.Errorf("not accepted: %v", err)
	}
	if cancelAfter >= 0 {
		time.Sleep(cancelAfter)
		if _, err := c.cancels.Call(ctx, msg.CancelGoalRequest{GoalInfo: msg.GoalInfo{GoalID: id}}); err != nil {
			return err
		}
	}
	answer, err := c.results.Call(ctx, msg.GetResultRequest{GoalID: id})
	if err != nil {
		return err
	}
	c.noteEnd(t, id, answer.Status)
	result, outcome := answer.Result, ""
	switch {
	case answer.Status == msg.GoalSucceeded && endsAt(result.Plans, goal.Goal):
		outcome = "planned"
	case answer.Status == msg.GoalCanceled && cancelAfter >= 0:
		outcome = "canceled"
	case answer.Status == msg.GoalAborted && result.ErrorCode != 0 && result.ErrorMsg != "":
		outcome = fmt.Sprint("aborted with ", result.ErrorCode)
	default:
		return fmt.Errorf("status %d with %d plans, code %d, %q", answer.Status, len(result.Plans), result.ErrorCode, result.ErrorMsg)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.tally[outcome]++
	return nil
}

// endsAt tells the plan for this goal from that for another.
func endsAt(plans []msg.Plan, goal msg.PoseStamped) bool {
	if len(plans) == 0 || len(plans[0].Path.Poses) == 0 {
		return false
	}
	poses := plans[0].Path.Poses
	last, want := rcltest.Must(convert.Pose(poses[len(poses)-1].Pose)), rcltest.Must(convert.Pose(goal.Pose))
	return geom.Distance(last.Point(), want.Point()) < 1e-6
}

// randomGoal mostly lies in the far room, behind the crate, and at times off the map.
func randomGoal(random *rand.Rand, scene *floor.Scene) msg.ComputePlanGoal {
	pose := geom.Pose{X: scene.Goal.X - random.Float64(), Y: scene.Goal.Y + random.Float64(), Yaw: random.Float64()}
	if random.Intn(20) == 0 {
		pose.X += 100
	}
	algorithm := []string{"hybrid", "hybrid", "rc", "mo"}[random.Intn(4)]
	return msg.ComputePlanGoal{Goal: stamped(pose), Algorithm: algorithm, MaxPushDistance: -1}
}

func TestSoak(t *testing.T) {
	scene, random := soakScene(), rand.New(rand.NewSource(1))
	planningTime := 0.1
	if underRaceDetector() {
		planningTime = 1 // or no search would ever finish
	}
	planner := startPlanner(t, "-p", fmt.Sprint("max_planning_time:=", planningTime))
	world, c := newWorld(t, scene), newCaller(t)
	sometime := func() time.Duration { return time.Duration(random.Intn(10_000)) * time.Microsecond }

	var asking, vanishing sync.WaitGroup
	vanish := func(client func()) {
		vanishing.Wait()
		vanishing.Add(1)
		go func() {
			defer vanishing.Done()
			client()
		}()
	}
	// Memory is compared at rest, on the same map and after the same request.
	atRest := func() memoryUse {
		asking.Wait()
		vanishing.Wait()
		world.show(scene.Map.Raster(), scene.Objects)
		c.checkStillPlans(t, scene)
		c.flushResults(t, scene)
		c.setPlanningTime(t, planningTime)
		return planner.memory(t)
	}
	var warm memoryUse
	for i := 0; i < *soakGoals && !t.Failed(); i++ {
		if i == min(goalsToWarmUp, *soakGoals/2) {
			warm = atRest()
		}
		goal, cancelAfter := randomGoal(random, scene), time.Duration(-1)
		if i%goalsPerMap == 0 {
			objects := slices.Clone(scene.Objects)
			objects[1].ID = fmt.Sprint("bin ", i) // a detector's ids need never recur
			objects[1].Pose.X -= random.Float64()
			world.show(framed(scene.Map.Raster(), random.Intn(60)), objects)
		}
		if patience := sometime(); i%goalsPerKill == goalsPerKill/2 {
			vanish(func() { killAClient(t) })
		} else if i%goalsPerLeaver == 0 {
			vanish(func() { leaveMidGoal(t, goal, patience) })
		}
		if random.Intn(4) == 0 {
			cancelAfter = sometime()
		}
		asking.Add(1)
		go func() {
			defer asking.Done()
			if err := c.ask(t, i, goal, cancelAfter); err != nil {
				t.Errorf("goal %d: %v", i, err)
			}
		}()
		if random.Intn(2) == 0 {
			asking.Wait()
		} else {
			time.Sleep(sometime()) // the next one replaces it
		}
	}
	asking.Wait()
	vanishing.Wait()
	if t.Failed() {
		return
	}

	// A leak is still there at a later look, unlike the map before the last or a vanished client's search.
	last := atRest()
	for looks := 1; looks < 4 && last.grewSince(warm) != ""; looks++ {
		last = atRest()
	}
	if t.Logf("%v; memory went from %+v to %+v", c.tally, warm, last); last.grewSince(warm) != "" {
		t.Errorf("%s grows", last.grewSince(warm))
	}
	if surplus := c.goals.Surplus() + c.results.Surplus() + c.cancels.Surplus(); surplus > 0 {
		t.Errorf("%d answers came twice", surplus)
	}
}

func (c *caller) setPlanningTime(t *testing.T, seconds float64) {
	rcltest.Must(c.setter.Call(rcltest.Context(t), msg.SetParametersRequest{Parameters: []msg.Parameter{
		{Name: "max_planning_time", Value: msg.ParameterValue{Type: msg.ParameterDouble, DoubleValue: seconds}},
	}}))
}

// flushResults puts refusals, which are small and alike, in the place of the results that the planner keeps.
func (c *caller) flushResults(t *testing.T, scene *floor.Scene) {
	const kept = 32
	offTheMap := msg.ComputePlanGoal{Goal: stamped(geom.Pose{X: scene.Goal.X + 100}), MaxPushDistance: -1}
	for range kept {
		c.extraGoals++
		rcltest.Check(c.ask(t, *soakGoals+c.extraGoals, offTheMap, -1))
	}
}

// checkStillPlans asks for a plan with time to spare, however slow the machine.
func (c *caller) checkStillPlans(t *testing.T, scene *floor.Scene) {
	c.setPlanningTime(t, 50)
	before := c.tally["planned"]
	// More than one try, since a vanished client's goal may still be on its way.
	rcltest.Eventually(t, "a plan", func() bool {
		c.extraGoals++
		rcltest.Check(c.ask(t, *soakGoals+c.extraGoals, msg.ComputePlanGoal{Goal: stamped(scene.Goal), MaxPushDistance: -1}, -1))
		return c.tally["planned"] > before
	})
}
