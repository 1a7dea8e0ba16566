package mapfile

import (
	"errors"

	"pamo/internal/core/floor"
	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/planner"
)

// Limits on a map's files, in bytes.
const (
	MaxDescriptionBytes = 1 << 20
	MaxImageBytes       = 512 << 20
)

// Load reads the map that a YAML file describes.
func Load(path string) (*planner.Map, error) {
	raster, err := LoadRaster(path)
	if err != nil {
		return nil, err
	}
	loaded, err := planner.NewMap(raster)
	return loaded, disk.In(path, err)
}

// LoadRaster is Load for a caller that wants to change the cells.
func LoadRaster(path string) (planner.Raster, error) {
	top, err := document.Load(path, MaxDescriptionBytes)
	if err == nil {
		raster, err := read(path, top)
		return raster, disk.In(path, err)
	}
	if isImage(path) {
		err = disk.In(path, errors.New("this is an image; name the YAML file that describes it"))
	}
	return planner.Raster{}, err
}

// IsDescription reports whether a document is a map's, and not some other YAML.
func IsDescription(top document.Value) bool {
	fields := top.SomeFields("image", "resolution")
	return fields.Get("image").Given() && fields.Get("resolution").Given()
}

func read(path string, top document.Value) (planner.Raster, error) {
	// Like map_server, let other keys be: mapping tools add their own.
	fields := top.SomeFields("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh", "mode")
	name := fields.Need("image").Text()
	if name == "" {
		fields.Get("image").Fail("the name is empty")
	}
	resolution := fields.Need("resolution").Within(floor.MinResolution, floor.MaxResolution)
	origin := fields.Need("origin").Numbers("x", "y", "yaw")
	fields.RefuseMisspelt("mode")
	meaning := shading{
		mode:     fields.Get("mode").Choice(trinary, scale, raw),
		negate:   fields.Need("negate").Bool(),
		occupied: float32(fields.Need("occupied_thresh").Number()),
		free:     float32(fields.Need("free_thresh").Number()),
	}
	if meaning.mode != raw && meaning.free >= 1 {
		fields.Get("free_thresh").Fail("%v would make every wall free; give a share below 1, such as 0.196", meaning.free)
	}
	if top.Err() != nil {
		return planner.Raster{}, top.Err()
	}

	raster, err := loadImage(path, name, meaning)
	fields.Get("image").Check(err)
	raster.Resolution, raster.Origin = resolution, planner.Pose{X: origin[0], Y: origin[1], Yaw: origin[2]}
	return raster, top.Err()
}
