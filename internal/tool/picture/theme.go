package picture

import (
	"image/color"

	"pamo/internal/tool/picture/canvas"
)

// Blue and vermilion stay apart for the colour-blind.
var (
	paperColour   = rgb(0xffffff)
	floorColour   = rgb(0xf6f4ee)
	wallColour    = rgb(0x2f3747)
	unknownColour = rgb(0xc9ced8)
	keptOutColour = rgb(0xe6d3ee)
	inkColour     = rgb(0x1c2330)
	mutedColour   = rgb(0x626c7e)
	moveColour    = rgb(0x2563eb)
	pushColour    = rgb(0xe4491c)
	goalColour    = rgb(0x12936a)
	blockColour   = rgb(0xb4182d)
)

// look is how a body is painted.
type look struct{ fill, edge color.NRGBA }

var (
	movableLook  = look{rgb(0xe8d3a8), rgb(0xb0925a)}
	pushedLook   = look{rgb(0xfbb454), rgb(0xb5620a)}
	fixedLook    = look{rgb(0xa3adbd), rgb(0x667185)}
	blockingLook = look{rgb(0xf59c9c), blockColour}
	robotLook    = look{moveColour, rgb(0x173f9c)}
	startLook    = look{rgb(0xdae4f8), moveColour}
	goalLook     = look{rgb(0xd0ecdf), goalColour}
)

var (
	captionStyle = canvas.Style{Size: 15, Bold: true, Paint: inkColour}
	noteStyle    = canvas.Style{Size: 12.5, Paint: mutedColour}
	labelStyle   = canvas.Style{Size: 11.5, Paint: inkColour}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}
