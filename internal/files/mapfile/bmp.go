package mapfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"pamo/planner"
)

// How the pixels of a BMP are stored.
const (
	bmpPlain      = 0
	bmpRuns8      = 1
	bmpRuns4      = 2
	bmpMasks      = 3
	bmpAlphaMasks = 6
)

// bmp decodes Windows bitmaps. Go's own decoder lacks the 1-bit and run-length kinds that paint programs
// choose for a drawing as plain as a map.
type bmp struct {
	width, height int
	topDown       bool
	depth         int // bits a pixel
	compression   uint32
	masks         [4]uint32 // red, green, blue, alpha
	palette       []planner.Cell
	pixelsAt      int64
}

func decodeBMP(file *io.SectionReader, into *sheet) error {
	d, err := readBMPHeader(file, into)
	if err != nil {
		return err
	}
	runs := d.compression == bmpRuns8 || d.compression == bmpRuns4
	leastBitsPerPixel := float64(d.depth)
	if runs {
		leastBitsPerPixel = 16.0 / 255
	}
	if err := into.begin(d.width, d.height, leastBitsPerPixel, file.Size()); err != nil {
		return err
	}
	if runs {
		return d.readRuns(from(file, d.pixelsAt), into)
	}
	return d.readRows(from(file, d.pixelsAt), into)
}

func readBMPHeader(file *io.SectionReader, into *sheet) (*bmp, error) {
	const fileHeader, oldHeader, infoHeader, headerWithAlpha = 14, 12, 40, 56
	var head [fileHeader + headerWithAlpha]byte
	if count, _ := file.ReadAt(head[:], 0); count < fileHeader+oldHeader {
		return nil, errCutShort
	}
	short := func(at int) int { return int(binary.LittleEndian.Uint16(head[at:])) }
	long := func(at int) uint32 { return binary.LittleEndian.Uint32(head[at:]) }

	d, size := &bmp{pixelsAt: int64(long(10))}, int64(long(fileHeader))
	colours, colourBytes := 0, 3
	switch {
	case size == oldHeader:
		d.width, d.height, d.depth = short(18), short(20), short(24)
	case size >= infoHeader:
		d.width, d.height, d.depth, d.compression = int(int32(long(18))), int(int32(long(22))), short(28), long(30)
		colours, colourBytes = int(min(long(46), 256)), 4
	default:
		return nil, fmt.Errorf("the BMP has a header of %d bytes, which is of no known kind", size)
	}
	if d.height < 0 {
		d.height, d.topDown = -d.height, true
	}

	switch plain := d.compression == bmpPlain; {
	case plain && d.depth == 16:
		d.masks = [4]uint32{0x7c00, 0x03e0, 0x001f}
	case plain && (d.depth == 24 || d.depth == 32):
		d.masks = [4]uint32{0xff0000, 0x00ff00, 0x0000ff}
	case (d.compression == bmpMasks || d.compression == bmpAlphaMasks) && (d.depth == 16 || d.depth == 32):
		d.masks = [4]uint32{long(54), long(58), long(62)}
		if size >= headerWithAlpha || d.compression == bmpAlphaMasks {
			d.masks[3] = long(66)
		}
	case plain && d.depth <= 8 && bits.OnesCount(uint(d.depth)) == 1,
		d.compression == bmpRuns8 && d.depth == 8, d.compression == bmpRuns4 && d.depth == 4:
		if colours == 0 {
			colours = 1 << d.depth
		}
		entries := make([]byte, colours*colourBytes)
		if _, err := file.ReadAt(entries, fileHeader+size); err != nil {
			return nil, err
		}
		for ; len(entries) > 0; entries = entries[colourBytes:] {
			d.palette = append(d.palette, into.cell(pixel{257 * uint32(entries[2]), 257 * uint32(entries[1]), 257 * uint32(entries[0]), fullChannel}))
		}
	default:
		return nil, fmt.Errorf("a BMP of %d bits a pixel with compression %d cannot be read; save it as PNG", d.depth, d.compression)
	}
	return d, nil
}

// storedRow returns the cells of a row, counted in the file's order.
func (d *bmp) storedRow(i int, into *sheet) []planner.Cell {
	if d.topDown {
		return into.row(i)
	}
	return into.row(d.height - 1 - i)
}

func (d *bmp) readRows(data io.Reader, into *sheet) (err error) {
	line := make([]byte, (d.width*d.depth+31)/32*4)
	for y := range d.height {
		if _, err := io.ReadFull(data, line); err != nil {
			return err
		}
		row := d.storedRow(y, into)
		for x := range row {
			if d.palette == nil {
				row[x] = into.cell(d.unmask(line[x*d.depth/8:][:d.depth/8]))
			} else if row[x], err = d.indexed(line, x); err != nil {
				return err
			}
		}
	}
	return nil
}

// indexed returns the cell for the i-th of some packed palette indices.
func (d *bmp) indexed(packed []byte, i int) (planner.Cell, error) {
	index := int(packed[i*d.depth/8]) >> (8 - d.depth - i*d.depth%8) & (1<<d.depth - 1)
	if index >= len(d.palette) {
		return 0, fmt.Errorf("a pixel has colour %d of a palette of %d", index, len(d.palette))
	}
	return d.palette[index], nil
}

func (d *bmp) unmask(stored []byte) pixel {
	var word [4]byte
	copy(word[:], stored)
	value := binary.LittleEndian.Uint32(word[:])
	channel := func(mask uint32) uint32 {
		if mask == 0 {
			return fullChannel
		}
		return uint32(uint64(value&mask) * fullChannel / uint64(mask))
	}
	return pixel{channel(d.masks[0]), channel(d.masks[1]), channel(d.masks[2]), channel(d.masks[3])}
}

// readRuns decodes run-length pixels. Those that it skips have the palette's first colour.
func (d *bmp) readRuns(data *bufio.Reader, into *sheet) error {
	const endOfLine, endOfImage, jump = 0, 1, 2
	for i := range into.Cells {
		into.Cells[i] = d.palette[0]
	}
	var code [2]byte
	var packed [256]byte
	for x, y := 0, 0; y < d.height; {
		if _, err := io.ReadFull(data, code[:]); err != nil {
			return err
		}
		count := int(code[0])
		switch {
		case count > 0:
			for i := range count {
				packed[i] = code[1]
			}
		case code[1] == endOfLine:
			x, y = 0, y+1
		case code[1] == endOfImage:
			return nil
		case code[1] == jump:
			if _, err := io.ReadFull(data, code[:]); err != nil {
				return err
			}
			x, y = x+int(code[0]), y+int(code[1])
		default:
			count = int(code[1])
			if _, err := io.ReadFull(data, packed[:(count*d.depth+15)/16*2]); err != nil {
				return err
			}
		}
		if x+count > d.width+32 { // some writers encode a row's padding too
			return errors.New("a run of pixels goes past the end of its row")
		}
		for i := range min(count, d.width-x) {
			cell, err := d.indexed(packed[:], i)
			if err != nil {
				return err
			}
			d.storedRow(y, into)[x+i] = cell
		}
		x += count
	}
	return nil
}
