package mapfile

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"runtime"
	"strings"
	"testing"

	xbmp "golang.org/x/image/bmp"
	"golang.org/x/text/encoding/unicode"

	"pamo/planner"
)

var usual = shading{occupied: 0.65, free: 0.196}

// drawn shows a raster with its top row first, and "/" between rows.
func drawn(r planner.Raster) string {
	var rows []string
	for y := r.Height - 1; y >= 0; y-- {
		row := ""
		for _, cell := range r.Cells[y*r.Width:][:r.Width] {
			row += string(".#?k"[cell])
		}
		rows = append(rows, row)
	}
	return strings.Join(rows, "/")
}

func decodeBytes(data string, meaning shading) (planner.Raster, error) {
	return decodeImage(io.NewSectionReader(strings.NewReader(data), 0, int64(len(data))), meaning)
}

var greys = color.Palette{color.Gray{0}, color.Gray{205}, color.Gray{254}}

// encoded paints "#?./..#" into an image, then lets the caller change it, and encodes it.
func encoded[I draw.Image](into I, encode func(io.Writer, image.Image) error, changes ...func(I)) string {
	for i, shade := range []int{0, 1, 2, 2, 2, 0} {
		into.Set(i%3, i/3, greys[shade])
	}
	for _, change := range changes {
		change(into)
	}
	var data bytes.Buffer
	if err := encode(&data, into); err != nil {
		panic(err)
	}
	return data.String()
}

// bitmap builds a BMP with the usual header. The table is its palette or its masks.
func bitmap(width, height int32, depth uint16, compression uint32, table []uint32, pixels string) string {
	var data bytes.Buffer
	for _, field := range []any{
		[]byte("BM"), [2]uint32{}, uint32(54 + 4*len(table)), uint32(40), width, height, uint16(1), depth, compression,
		[3]uint32{}, uint32(len(table)), uint32(0), table, []byte(pixels),
	} {
		if err := binary.Write(&data, binary.LittleEndian, field); err != nil {
			panic(err)
		}
	}
	return data.String()
}

func samples() map[string]struct{ data, want string } {
	const all, twoTone, seeThrough = "#?./..#", "##./..#", "#?./?.#"
	const plain = "P2\n# made by hand\n3 2\n255\n0 205 254 # top\n254 254 0"
	size, palette := image.Rect(0, 0, 3, 2), []uint32{0, 0xcdcdcd, 0xfefefe}
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	return map[string]struct{ data, want string }{
		"raw PGM":                      {"P5\n# CREATOR: map_saver\n3 2\n255\n\x00\xcd\xfe\xfe\xfe\x00", all},
		"raw PGM with a CRLF header":   {"P5\r\n3 2\r\n255\r\n\x00\xcd\xfe\xfe\xfe\x00", all},
		"raw PGM that starts with LF":  {"P5 3 2 255\r\n\xcd\xfe\xfe\xfe\x00", all},
		"16-bit PGM":                   {"P5 3 2 65535\n\x00\xff\xcd\xcd\xfe\x00\xfe\x00\xff\xff\x00\x00", all},
		"plain PGM":                    {plain, all},
		"plain PGM with BOM and CRLF":  {"\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"), all},
		"plain PGM in UTF-16":          {wide, all},
		"plain PGM of 10 levels":       {"P2 3 2 10 0 6 10 10 9 1\n", all},
		"plain PBM":                    {"P1 3 2 110001", twoTone},
		"raw PBM":                      {"P4 3 2\n\xc0\x20", twoTone},
		"PPM of blue, green and white": {"P6 3 1 255\n\x00\x00\xff\x00\xff\x00\xff\xff\xff", "#?."},
		"grey PNG":                     {encoded(image.NewGray(size), png.Encode), all},
		"16-bit PNG":                   {encoded(image.NewGray16(size), png.Encode), all},
		"RGB PNG":                      {encoded(image.NewRGBA(size), png.Encode), all},
		"palette PNG":                  {encoded(image.NewPaletted(size, greys), png.Encode), all},
		"PNG with alpha":               {encoded(image.NewNRGBA(size), png.Encode, func(i *image.NRGBA) { i.Pix[i.Stride+3] = 254 }), seeThrough},
		"16-bit PNG with alpha":        {encoded(image.NewNRGBA64(size), png.Encode, func(i *image.NRGBA64) { i.Pix[i.Stride+6] = 0 }), seeThrough},
		"palette PNG with alpha": {encoded(image.NewPaletted(size, append(greys[:3:3], color.NRGBA{255, 255, 255, 0})), png.Encode,
			func(i *image.Paletted) { i.Pix[i.Stride] = 3 }), seeThrough},
		"GIF": {encoded(image.NewPaletted(size, greys), func(w io.Writer, i image.Image) error { return gif.Encode(w, i, nil) }), all},
		"JPEG": {encoded(image.NewGray(size), func(w io.Writer, i image.Image) error { return jpeg.Encode(w, i, &jpeg.Options{Quality: 100}) },
			func(i *image.Gray) { i.Pix[1] = 150 }), all},
		"24-bit BMP":          {encoded(image.NewRGBA(size), xbmp.Encode), all},
		"8-bit BMP":           {encoded(image.NewPaletted(size, greys), xbmp.Encode), all},
		"4-bit top-down BMP":  {bitmap(3, -2, 4, bmpPlain, palette, "\x01\x20\x00\x00\x22\x00\x00\x00"), all},
		"1-bit BMP":           {bitmap(3, 2, 1, bmpPlain, []uint32{0xffffff, 0}, "\x20\x00\x00\x00\xc0\x00\x00\x00"), twoTone},
		"16-bit BMP":          {bitmap(3, 1, 16, bmpMasks, []uint32{0xf800, 0x07e0, 0x001f}, "\x1f\x00\xe0\x07\xff\xff\x00\x00"), "#?."},
		"32-bit BMP, no mask": {bitmap(1, 1, 32, bmpPlain, nil, "\xff\xff\xff\x00"), "."},
		"8-bit BMP in runs":   {bitmap(3, 2, 8, bmpRuns8, palette, "\x02\x02\x01\x00\x00\x00\x00\x03\x00\x01\x02\x00\x00\x01"), all},
		"4-bit BMP in runs":   {bitmap(3, 2, 4, bmpRuns4, palette, "\x02\x22\x00\x00\x00\x02\x01\x00\x02\x12\x00\x01"), all},
	}
}

func TestEveryFormat(t *testing.T) {
	for name, sample := range samples() {
		if raster, err := decodeBytes(sample.data, usual); err != nil || drawn(raster) != sample.want {
			t.Errorf("%s: got %q, %v; want %q", name, drawn(raster), err, sample.want)
		}
	}
}

func TestBrokenImages(t *testing.T) {
	for data, want := range map[string]string{
		"":                               "empty",
		"II*\x00":                        "not a PGM",
		"P5 2 2 255\nabc":                "ends before",
		"P5 2 1 255\nabc":                "more pixels",
		"P5 0 2 255\n":                   "0 x 2 cells",
		"P5 1 1 0\n\x00":                 "largest grey value",
		"P5 99999999999999999999 1 255 ": "beyond the limits",
		"P2 2 2 9 1 2 3 10":              "row 2: the value 10",
		"P2 2 1 9 1 -2":                  "row 1: expected a digit",
		bitmap(1, 1, 8, bmpPlain, []uint32{0}, "\x01\x00\x00\x00"): "colour 1 of a palette of 1",
		bitmap(1, 1, 8, bmpRuns8, []uint32{0}, "\xff\x00\x00\x01"): "past the end of its row",
		bitmap(1, 1, 0, 5, nil, ""):                                "compression 5",
	} {
		if _, err := decodeBytes(data, usual); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestAHeaderAloneCostsLittleMemory(t *testing.T) {
	var large bytes.Buffer
	if err := png.Encode(&large, image.NewGray(image.Rect(0, 0, 3000, 3000))); err != nil {
		t.Fatal(err)
	}
	for _, data := range []string{
		"P5 8000 8000 255\n", "P2 8000 8000 255\n", "P5 100000 100000 255\n", large.String()[:100],
		bitmap(8000, 8000, 24, bmpPlain, nil, ""), bitmap(8000, 8000, 8, bmpRuns8, []uint32{0}, "\x00\x01"),
		"GIF89a\x40\x1f\x40\x1f\x00\x00\x00",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decodeBytes(data, usual)
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; err == nil || spent > 1<<20 {
			t.Errorf("%.24q: %d bytes, %v", data, spent, err)
		}
	}
}

func FuzzImage(f *testing.F) {
	for _, sample := range samples() {
		f.Add(sample.data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		raster, err := decodeBytes(data, usual)
		if err != nil {
			return
		}
		raster.Resolution = 1
		if _, err := planner.NewMap(raster); err != nil {
			t.Error(err)
		}
	})
}
