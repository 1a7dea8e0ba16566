package mapfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"pamo/internal/files/disk"
	"pamo/planner"
)

func isNetpbm(head []byte) bool {
	return len(head) > 2 && head[0] == 'P' && head[1] >= '1' && head[1] <= '6' && (isSpace(head[2]) || head[2] == '#')
}

func isSpace(b byte) bool { return b == ' ' || b >= '\t' && b <= '\r' }

// netpbm decodes PBM, PGM and PPM images, plain (P1 to P3) and raw (P4 to P6).
type netpbm struct {
	*bufio.Reader
	plain, bitmap bool
	channels      int
	white         int    // the largest sample
	line          []byte // one row of a raw image
}

// decodeEditedNetpbm reads a plain image that a text editor has saved with a byte-order mark or as UTF-16.
func decodeEditedNetpbm(file *io.SectionReader, into *sheet) error {
	const mostBytes = 64 << 20
	if file.Size() > mostBytes {
		return fmt.Errorf("an image with a byte-order mark may have at most %d MiB; save it as ASCII", mostBytes>>20)
	}
	data, err := io.ReadAll(file)
	if err != nil {
		return err
	}
	text, err := disk.Text(data)
	if err != nil || !isNetpbm([]byte(text[:min(len(text), 3)])) || text[1] > '3' {
		return errors.New("a text editor has damaged this image")
	}
	return decodeNetpbm(io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))), into)
}

func decodeNetpbm(file *io.SectionReader, into *sheet) error {
	d := netpbm{Reader: bufio.NewReaderSize(file, 64<<10), channels: 1, white: 1}
	if _, err := d.Discard(len("P")); err != nil {
		return err
	}
	kind, err := d.ReadByte()
	if err != nil {
		return err
	}
	d.plain, d.bitmap = kind <= '3', kind == '1' || kind == '4'
	if kind == '3' || kind == '6' {
		d.channels = 3
	}
	var width, height int
	header := []*int{&width, &height, &d.white}
	if d.bitmap {
		header = header[:2]
	}
	for _, field := range header {
		if *field, err = d.number(); err != nil {
			return fmt.Errorf("in the header: %w", err)
		}
	}
	if d.white < 1 || d.white > fullChannel {
		return fmt.Errorf("the header's largest grey value is %d, and must be from 1 to %d", d.white, fullChannel)
	}
	if err := into.begin(width, height, float64(d.bitsPerPixel()), file.Size()); err != nil {
		return err
	}
	if !d.plain {
		d.line = make([]byte, (width*d.bitsPerPixel()+7)/8)
		if err := d.endHeader(file, int64(len(d.line)*height)); err != nil {
			return err
		}
	}
	samples := make([]int, width*d.channels)
	for y := range height {
		if err := d.row(into.row(y), samples, into); err != nil {
			return fmt.Errorf("in row %d: %w", y+1, err)
		}
	}
	return d.checkEnd()
}

// bitsPerPixel is exact for a raw image, and a least for a plain one.
func (d *netpbm) bitsPerPixel() int {
	switch {
	case d.bitmap && !d.plain:
		return 1
	case d.white > 255 && !d.plain:
		return 16 * d.channels
	}
	return 8 * d.channels
}

// endHeader passes the one space before raw pixels. A header that ends in CRLF has two, which the file's
// length tells from a first pixel that happens to be a line feed.
func (d *netpbm) endHeader(file *io.SectionReader, pixelBytes int64) error {
	space, err := d.ReadByte()
	if err == nil && space == '#' {
		space, err = d.skipComment()
	}
	if next, _ := d.Peek(1); err != nil || space != '\r' || string(next) != "\n" {
		return err
	}
	fetched, err := file.Seek(0, io.SeekCurrent)
	if err == nil && file.Size()-fetched+int64(d.Buffered()) > pixelBytes {
		_, err = d.Discard(1)
	}
	return err
}

// checkEnd refuses pixels left over, since a wrong width in the header would shear the whole map.
func (d *netpbm) checkEnd() error {
	for {
		b, err := d.ReadByte()
		if err == nil && b == '#' {
			b, err = d.skipComment()
		}
		if err != nil || b == 'P' { // another image may follow
			return nil
		}
		if !isSpace(b) && b != 0 && b != 0x1a {
			return errors.New("the image has more pixels than its header says")
		}
	}
}

func (d *netpbm) row(cells []planner.Cell, samples []int, into *sheet) error {
	if !d.plain {
		if _, err := io.ReadFull(d, d.line); err != nil {
			return err
		}
		if d.white == 255 && d.channels == 1 { // what map_saver writes
			for x, grey := range d.line {
				cells[x] = into.opaque[grey]
			}
			return nil
		}
	}
	for i := range samples {
		sample, err := d.sample(i)
		if err != nil {
			return err
		}
		if sample > d.white {
			return fmt.Errorf("the value %d is above the header's largest, %d", sample, d.white)
		}
		if d.bitmap {
			sample = 1 - sample // here 1 is black
		}
		samples[i] = int((int64(sample)*fullChannel + int64(d.white/2)) / int64(d.white))
	}
	for x := range cells {
		colour := samples[x*d.channels:][:d.channels]
		cells[x] = into.cell(pixel{uint32(colour[0]), uint32(colour[d.channels/2]), uint32(colour[d.channels-1]), fullChannel})
	}
	return nil
}

func (d *netpbm) sample(i int) (int, error) {
	switch {
	case d.plain && d.bitmap: // its digits need no space between them
		return d.firstDigit()
	case d.plain:
		return d.number()
	case d.bitmap:
		return int(d.line[i/8] >> (7 - i%8) & 1), nil
	case d.white > 255:
		return int(d.line[2*i])<<8 | int(d.line[2*i+1]), nil
	}
	return int(d.line[i]), nil
}

func (d *netpbm) number() (int, error) {
	number, err := d.firstDigit()
	for err == nil {
		var b byte
		switch b, err = d.ReadByte(); {
		case errors.Is(err, io.EOF):
			return number, nil
		case err != nil:
		case isSpace(b) || b == '#':
			return number, d.UnreadByte()
		case b < '0' || b > '9':
			err = fmt.Errorf("expected a digit, found %q", b)
		case number >= 1e8:
			err = errors.New("a number is far beyond the limits on a map")
		default:
			number = 10*number + int(b-'0')
		}
	}
	return 0, err
}

// firstDigit reads up to and including the next digit, past spaces and comments.
func (d *netpbm) firstDigit() (int, error) {
	for {
		b, err := d.ReadByte()
		if err == nil && b == '#' {
			b, err = d.skipComment()
		}
		switch {
		case err != nil:
			return 0, err
		case b >= '0' && b <= '9':
			return int(b - '0'), nil
		case !isSpace(b):
			return 0, fmt.Errorf("expected a digit, found %q", b)
		}
	}
}

// skipComment returns the byte that ends the line.
func (d *netpbm) skipComment() (byte, error) {
	for {
		if b, err := d.ReadByte(); err != nil || b == '\n' || b == '\r' {
			return b, err
		}
	}
}
