package mapfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"os"

	"pamo/internal/files/disk"
	"pamo/planner"
)

var errCutShort = errors.New("the image ends before all the pixels that its header promises")

// decoder fills a sheet from an image file.
type decoder func(file *io.SectionReader, into *sheet) error

// formatOf goes by a file's first bytes, since its extension may be wrong. It returns nil for what is no image.
func formatOf(file io.ReaderAt) decoder {
	head := make([]byte, 16)
	count, _ := file.ReadAt(head, 0) // what cannot be read is no image either
	has := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case has("\x89PNG"):
		return library(png.DecodeConfig, png.Decode, 1.0/1032) // deflate packs no tighter
	case has("\xff\xd8\xff"):
		return library(jpeg.DecodeConfig, jpeg.Decode, 1.0/256)
	case has("GIF8"):
		return library(gif.DecodeConfig, gif.Decode, 1.0/512)
	case has("BM"):
		return decodeBMP
	case isNetpbm(head):
		return decodeNetpbm
	}
	if text, _ := disk.Text(head[:count]); isNetpbm([]byte(text)) {
		return decodeEditedNetpbm
	}
	return nil
}

func isImage(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	return formatOf(file) != nil
}

func loadImage(description, name string, meaning shading) (planner.Raster, error) {
	path, err := disk.Beside(description, name)
	if err != nil {
		return planner.Raster{}, err
	}
	file, err := os.Open(path)
	if err != nil {
		return planner.Raster{}, disk.In(path, err)
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return planner.Raster{}, disk.In(path, err)
	}
	raster, err := decodeImage(io.NewSectionReader(file, 0, info.Size()), meaning)
	return raster, disk.In(path, err)
}

func decodeImage(file *io.SectionReader, meaning shading) (planner.Raster, error) {
	if file.Size() > MaxImageBytes {
		return planner.Raster{}, fmt.Errorf("the file is larger than the limit of %d MiB", MaxImageBytes>>20)
	}
	if file.Size() == 0 {
		return planner.Raster{}, errors.New("the file is empty")
	}
	decode := formatOf(file)
	if decode == nil {
		return planner.Raster{}, errors.New("this is not a PGM, PBM, PPM, PNG, BMP, JPEG or GIF image")
	}
	into := newSheet(meaning)
	if err := decode(file, into); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return planner.Raster{}, errCutShort
	} else if err != nil {
		return planner.Raster{}, err
	}
	return into.Raster, nil
}

// from reads a file from an offset to its end.
func from(file *io.SectionReader, offset int64) *bufio.Reader {
	return bufio.NewReaderSize(io.NewSectionReader(file, offset, max(0, file.Size()-offset)), 64<<10)
}

// library adapts a decoder of Go's, which allocates whatever a header asks for.
func library(config func(io.Reader) (image.Config, error), decode func(io.Reader) (image.Image, error), leastBitsPerPixel float64) decoder {
	return func(file *io.SectionReader, into *sheet) error {
		header, err := config(from(file, 0))
		if err != nil {
			return err
		}
		if err := into.begin(header.Width, header.Height, leastBitsPerPixel, file.Size()); err != nil {
			return err
		}
		decoded, err := decode(from(file, 0))
		if err != nil {
			return err
		}
		if decoded.Bounds() != image.Rect(0, 0, header.Width, header.Height) {
			return errors.New("the image's first frame does not fill it")
		}
		cellAt := cellReader(decoded, into)
		for y := range into.Height {
			row := into.row(y)
			for x := range row {
				row[x] = cellAt(x, y)
			}
		}
		return nil
	}
}

// cellReader avoids image.At for the common kinds of image, since that allocates for each pixel.
func cellReader(decoded image.Image, into *sheet) func(x, y int) planner.Cell {
	switch typed := decoded.(type) {
	case *image.Gray:
		return func(x, y int) planner.Cell { return into.opaque[typed.Pix[y*typed.Stride+x]] }
	case *image.Paletted:
		var cells [256]planner.Cell
		for i, entry := range typed.Palette {
			cells[i] = into.cell(pixelOf(entry))
		}
		return func(x, y int) planner.Cell { return cells[typed.Pix[y*typed.Stride+x]] }
	case *image.NRGBA:
		return func(x, y int) planner.Cell { return into.cell(pixelOf(typed.NRGBAAt(x, y))) }
	case *image.NRGBA64:
		return func(x, y int) planner.Cell { return into.cell(pixelOf(typed.NRGBA64At(x, y))) }
	}
	opaque := decoded.(image.RGBA64Image) // as are all of the standard library's images
	return func(x, y int) planner.Cell {
		c := opaque.RGBA64At(x, y)
		return into.cell(pixel{uint32(c.R), uint32(c.G), uint32(c.B), uint32(c.A)})
	}
}

// pixelOf keeps the shade under a transparent pixel, which raw mode reads.
func pixelOf(c color.Color) pixel {
	switch c := c.(type) {
	case color.NRGBA:
		return pixel{uint32(c.R) * 257, uint32(c.G) * 257, uint32(c.B) * 257, uint32(c.A) * 257}
	case color.NRGBA64:
		return pixel{uint32(c.R), uint32(c.G), uint32(c.B), uint32(c.A)}
	}
	r, g, b, a := c.RGBA()
	return pixel{r, g, b, a}
}
