package sim

import (
	"time"

	"pamo/internal/core/floor"
	"pamo/internal/core/geom"
	"pamo/internal/drive/follow"
	"pamo/internal/drive/laser"
	"pamo/internal/drive/perceive"
)

// Source is how the planner learns of objects.
type Source uint8

// The sources. From Clicked on there is no camera, and the laser detector runs.
const (
	WholeList Source = iota // as on the topic objects
	WithIDs                 // as on detections
	Anonymous               // as on object_poses, but with each object's shape
	Typed                   // the objects are listed once, some way off
	Clicked                 // each movable object is clicked once it has been found
	Found                   // push_unknown is set
	Nothing
)

// senses passes what a plant's sensors say to the model, each as late as it would arrive.
type senses struct {
	setup     *Setup
	plant     Plant
	footprint *geom.Outline
	model     *perceive.Model
	detector  *perceive.Detector
	clicked   map[string]bool

	scans, detections Delay[func() error]

	scan    *laser.Scan // the newest, in the robot's own axes
	scanFix perceive.Fix
}

func newSenses(setup *Setup, plant Plant) (s *senses, err error) {
	s = &senses{setup: setup, plant: plant, model: perceive.NewModel(setup.Track), clicked: map[string]bool{}}
	if s.footprint, err = floor.CheckRobot(setup.Scene.Robot); err != nil {
		return nil, err
	}
	if setup.Detector || setup.Source >= Clicked {
		s.detector = perceive.NewDetector()
	}
	if setup.Source != Typed {
		return s, nil
	}
	return s, s.model.Tracker.SetList(epoch, plant.Typed())
}

// sense reads the sensors if they are due, and delivers what has arrived.
func (s *senses) sense(now time.Time, due bool) (err error) {
	since := now.Sub(epoch)
	if due {
		fix := s.plant.Fix()
		scanDelay, detectionDelay := s.plant.Delays()
		if reading := s.plant.Scan(); len(reading.Ranges) > 0 {
			reading.Stamp = now
			s.scans.Put(since+scanDelay, func() error { return s.takeScan(reading, fix) })
		}
		if s.setup.Source < Typed {
			seen, truth := s.plant.Detect(), s.plant.Robot()
			s.detections.Put(since+detectionDelay, func() error { return s.takeDetections(now, seen, truth, fix) })
		}
		s.model.Drive(now, s.footprint, fix)
	}
	deliver := func(take func() error) {
		if err == nil {
			err = take()
		}
	}
	s.scans.Take(since, deliver)
	s.detections.Take(since, deliver)
	return err
}

func (s *senses) takeScan(reading laser.Reading, fix perceive.Fix) error {
	scan, err := laser.New(reading, s.footprint)
	if err != nil {
		return err
	}
	s.scan, s.scanFix = &scan, fix
	if err := s.model.Scan(s.setup.Scene, &scan, fix); err != nil || s.detector == nil {
		return err
	}
	found, err := s.detector.Scan(s.setup.Scene, &scan, fix, s.setup.Source == Found)
	if err == nil {
		_, err = s.model.SetFound(scan.Stamp, found)
	}
	if s.setup.Source == Clicked {
		s.click(scan.Stamp)
	}
	return err
}

// click plays a user who approves each movable object when its marker shows.
func (s *senses) click(now time.Time) {
	for _, object := range s.plant.Objects() {
		if p := object.Pose.Point(); !object.Fixed && !s.clicked[object.ID] && s.model.Tracker.At(p) != "" {
			s.clicked[object.ID] = s.model.Click(now, s.setup.Scene, p).Allowed
		}
	}
}

// takeDetections places what the camera saw by where the robot is believed to have been.
func (s *senses) takeDetections(stamp time.Time, seen []floor.Object, truth geom.Pose, fix perceive.Fix) error {
	if seen == nil {
		return nil
	}
	believed := s.model.Locate(stamp, fix)
	for i := range seen {
		if s.setup.Source != WholeList {
			seen[i].Pose = geom.Compose(believed, geom.Relative(truth, seen[i].Pose))
		}
		if s.setup.Source == Anonymous {
			seen[i].ID = ""
		}
	}
	if s.setup.Source == WholeList {
		return s.model.Tracker.SetList(stamp, seen)
	}
	return s.model.Tracker.Observe(stamp, "camera", seen, nil)
}

func (s *senses) snapshot(now time.Time) perceive.Snapshot {
	scene := s.setup.Scene
	scene.Start = s.model.Locate(now, s.plant.Fix())
	return s.model.Snapshot(now, scene)
}

func (s *senses) input(now time.Time) follow.Input {
	in := follow.Input{Now: now, Pose: s.model.Locate(now, s.plant.Fix()), PoseTime: now}
	in.Objects, _ = s.model.Tracker.Snapshot()
	if s.scan != nil {
		in.Scan, in.ScanTime = follow.Returns(s.scan, s.model.Locate(now, s.scanFix)), s.scan.Stamp
	}
	return in
}
