package canvas

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	"image/gif"
	"slices"
)

// The index of a pixel that shows the frame before it.
const unchanged = 0

// Film collects the frames of a looping GIF. Each frame keeps only the pixels that changed.
type Film struct {
	frames  gif.GIF
	palette color.Palette
	indices map[color.RGBA]uint8
	shown   *image.RGBA
}

// NewFilm chooses a palette for frames that look like the samples.
func NewFilm(samples ...*image.RGBA) *Film {
	counts := map[color.RGBA]int{}
	for _, sample := range samples {
		for i := 0; i < len(sample.Pix); i += 4 {
			counts[colourAt(sample.Pix[i:])]++
		}
	}
	f := &Film{palette: choosePalette(counts), indices: map[color.RGBA]uint8{}}
	f.frames.Config = image.Config{ColorModel: f.palette, Width: samples[0].Rect.Dx(), Height: samples[0].Rect.Dy()}
	return f
}

func colourAt(pixel []uint8) color.RGBA { return color.RGBA{pixel[0], pixel[1], pixel[2], 255} }

// choosePalette takes the commonest colours that differ enough. That keeps flat areas exact, with no dithering.
func choosePalette(counts map[color.RGBA]int) color.Palette {
	colours := make([]color.RGBA, 0, len(counts))
	for c := range counts {
		colours = append(colours, c)
	}
	slices.SortFunc(colours, func(a, b color.RGBA) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a.R, b.R), cmp.Compare(a.G, b.G), cmp.Compare(a.B, b.B))
	})
	const exact, size = 16, 256
	palette := color.Palette{unchanged: color.RGBA{}}
	for _, apart := range []int{24, 12, 6} {
		for rank, c := range colours {
			if len(palette) == size {
				return palette
			}
			gap := 255
			for _, entry := range palette[1:] {
				gap = min(gap, difference(c, entry.(color.RGBA)))
			}
			if gap >= apart || rank < exact && gap > 0 {
				palette = append(palette, c)
			}
		}
	}
	return palette
}

func difference(a, b color.RGBA) int {
	gap := func(x, y uint8) int { return int(max(x, y) - min(x, y)) }
	return max(gap(a.R, b.R), gap(a.G, b.G), gap(a.B, b.B))
}

// Add appends a frame that is shown for some hundredths of a second. The caller may then reuse its image.
func (f *Film) Add(frame *image.RGBA, hundredths int) {
	area, first := frame.Rect, f.shown == nil
	if first {
		f.shown = image.NewRGBA(frame.Rect) // clear, so every pixel differs
	} else if area = changed(f.shown, frame); area.Empty() {
		f.frames.Delay[len(f.frames.Delay)-1] += hundredths
		return
	}
	part := image.NewPaletted(area, f.palette)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			if c := frame.RGBAAt(x, y); c != f.shown.RGBAAt(x, y) {
				part.SetColorIndex(x, y, f.index(c))
			}
		}
	}
	copy(f.shown.Pix, frame.Pix)
	f.frames.Image = append(f.frames.Image, part)
	f.frames.Delay = append(f.frames.Delay, hundredths)
	f.frames.Disposal = append(f.frames.Disposal, gif.DisposalNone)
}

func (f *Film) index(c color.RGBA) uint8 {
	index, known := f.indices[c]
	if !known {
		index = uint8(1 + f.palette[1:].Index(c))
		f.indices[c] = index
	}
	return index
}

// changed returns the least rectangle outside which two images are the same.
func changed(a, b *image.RGBA) (area image.Rectangle) {
	for y := range a.Rect.Dy() {
		if bytes.Equal(a.Pix[y*a.Stride:][:a.Stride], b.Pix[y*b.Stride:][:b.Stride]) {
			continue
		}
		for x := range a.Rect.Dx() {
			if a.RGBAAt(x, y) != b.RGBAAt(x, y) {
				area = area.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return area
}

// Bytes returns the GIF.
func (f *Film) Bytes() ([]byte, error) {
	var encoded bytes.Buffer
	err := gif.EncodeAll(&encoded, &f.frames)
	return encoded.Bytes(), err
}
