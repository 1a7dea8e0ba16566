package navigator

import (
	"cmp"
	"time"

	"pamo/internal/core/route"
	"pamo/internal/drive/fault"
	"pamo/internal/drive/mission"
)

var (
	replaced = fault.New(fault.Unknown, "replaced by a newer goal")
	inactive = fault.New(fault.Unknown, "the node is not active")
)

// request is one whose client waits.
type request struct {
	Request
	came      time.Duration // wall time
	searching bool          // if not, it waits for the map or the robot's pose
	held      bool          // or for the operator
}

func (e Request) happen(n *Navigator) {
	switch {
	case !n.active:
		n.emit(Answer{ID: e.ID, Failure: inactive})
	case e.ID < n.newest:
		n.emit(Answer{ID: e.ID, Failure: replaced})
	default:
		n.dropRequest(replaced)
		n.giveWay(&e)
		n.newest, n.request = e.ID, &request{Request: e, came: n.at.Wall}
		n.tryRequest()
	}
}

func (e Withdraw) happen(n *Navigator) {
	if n.request != nil && n.request.ID == e.ID {
		n.request = nil
		n.cancelSearch(ForRequest)
	}
}

// dropRequest ends the request, if there is one, for a reason that has nothing to do with its goal.
func (n *Navigator) dropRequest(why *fault.Failure) {
	if n.request != nil {
		n.emit(Answer{ID: n.request.ID, Failure: why})
		Withdraw{n.request.ID}.happen(n)
	}
}

// tryRequest puts the request to the mission, once the world is known.
func (n *Navigator) tryRequest() {
	r := n.request
	if r == nil || r.searching {
		return
	}
	if r.held && n.awaitsAnswer() {
		n.mission.KeepWaiting(n.at.Now)
		return
	}
	known, lack := n.snapshot(r.Start)
	if r.Failure == nil && lack != nil && n.mayYetCome(lack, r.came) {
		return
	}
	asked := n.forMission(&r.Request)
	failure := cmp.Or(r.Failure, lack)
	if failure != nil {
		n.reply(n.mission.Refuse(asked, failure))
		return
	}
	known.Goal = r.Goal
	reply, search := n.mission.Ask(n.at.Now, known, asked)
	if search == nil {
		n.reply(reply)
		return
	}
	r.searching = true
	n.search(ForRequest, search, "a request")
}

func (n *Navigator) forMission(r *Request) mission.Request {
	// There is one trip, and a goal that is being driven keeps it.
	asked := mission.Request{Via: r.Via, Options: n.settings.Mission.Search, Aside: r.Client == Anyone || r.Start != nil || n.mission.Active()}
	asked.Options.Algorithm = cmp.Or(r.Algorithm, asked.Options.Algorithm)
	if r.Budget != nil {
		asked.Options.Budget = *r.Budget
	}
	if r.Client != Anyone {
		clearance := n.settings.Nav2Clearance
		asked.Options.Hybrid.Clearance = &clearance
	}
	if r.Client == Plugin {
		asked.Rival = &r.Rival
	}
	return asked
}

// reply ends the request.
func (n *Navigator) reply(reply mission.Reply) {
	r := n.request
	n.request = nil
	answer := Answer{ID: r.ID, Robot: n.settings.Robot, UseRival: reply.UseRival}
	forRobot := r.Client != Plugin || r.Start == nil // and not for a later leg of a trip through poses
	if forRobot {
		n.pointOut(reply.Failure)
	}
	if reply.Setback {
		n.operator.waited = time.Time{}
		n.emit(TripFailed{reply.Failure.Text})
	}
	stranded := reply.Failure != nil && r.Client != Anyone && r.Start == nil && len(r.Rival.Path) == 0
	if stranded && n.awaitsAnswer() {
		r.searching, r.held, n.request = false, true, r
		n.leaveToRival(r, reply.Failure)
		return
	}
	switch {
	case reply.UseRival:
		n.leaveToRival(r, reply.Failure)
	case reply.Failure != nil:
		answer.Failure = reply.Failure
		n.leaveToRival(r, nil)
		n.warn("No plan: %v", reply.Failure)
		n.show(Plan{Preview: true, Robot: answer.Robot, Failure: reply.Failure})
	case r.Client == Anyone:
		answer.Plans = reply.Front
		n.show(Plan{Preview: true, Robot: answer.Robot, Plan: reply.Plan.Plan})
	default:
		answer.Plans = []route.Plan{reply.Plan.Plan}
		if forRobot {
			n.offer(reply.Plan)
		}
	}
	n.emit(answer)
}

// offer goes out before the answer. The controller gets only the bare path from Nav2, and must know where it pushes.
func (n *Navigator) offer(plan mission.Plan) {
	n.shown.offered = true
	n.emit(Offer{ID: plan.ID, Plan: plan.Plan, Robot: plan.Robot})
	n.show(Plan{Preview: true, ID: plan.ID, Plan: plan.Plan, Robot: plan.Robot})
}

// leaveToRival withdraws the last offer when the plugin gets no plan of ours for the robot.
func (n *Navigator) leaveToRival(r *request, failure *fault.Failure) {
	if failure != nil && len(r.Rival.Path) == 0 {
		n.warn("pamo has no plan either: %v", failure)
	}
	if r.Client == Plugin && r.Start == nil && n.shown.offered {
		n.shown.offered = false
		n.emit(Offer{})
		n.show(Plan{Preview: true, Robot: n.settings.Robot})
	}
}

func (e CheckPath) happen(n *Navigator) {
	if len(e.Poses) == 0 {
		n.emit(Validity{Failure: fault.New(fault.Unknown, "the path is empty")})
		return
	}
	start, lost := n.locate()
	if lost != nil {
		start = e.Poses[0]
	}
	known, lack := n.snapshot(&start)
	switch {
	case !n.active:
		n.emit(Validity{Failure: inactive})
	case lack != nil:
		n.emit(Validity{Failure: lack})
	default:
		invalid, err := n.mission.InvalidPoses(known, e.Poses)
		n.emit(Validity{Invalid: invalid, Failure: fault.Of(err)})
	}
}
