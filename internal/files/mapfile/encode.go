package mapfile

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"path/filepath"

	"pamo/internal/files/disk"
	"pamo/internal/files/document"
	"pamo/planner"
)

// savedGreys are the shades that map_saver gives each kind of cell. Cells that are kept out are drawn as walls.
var savedGreys = [...]uint8{planner.Free: 254, planner.Occupied: 0, planner.Unknown: 205, planner.KeptOut: 0}

// Files returns a map as stem.png and stem.yaml, ready for disk.Write.
func Files(stem string, raster planner.Raster) ([]disk.File, error) {
	picture := image.NewGray(image.Rect(0, 0, raster.Width, raster.Height))
	for y := range raster.Height {
		pixels := picture.Pix[(raster.Height-1-y)*picture.Stride:]
		for x, cell := range raster.Cells[y*raster.Width:][:raster.Width] {
			pixels[x] = savedGreys[cell]
		}
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		return nil, err
	}
	description := fmt.Sprintf("image: %s\nresolution: %s\norigin: %s\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n",
		document.Text(filepath.Base(stem)+".png"), document.Number(raster.Resolution),
		document.Numbers(raster.Origin.X, raster.Origin.Y, raster.Origin.Yaw))
	return []disk.File{{Path: stem + ".png", Data: encoded.Bytes()}, {Path: stem + ".yaml", Data: []byte(description)}}, nil
}
