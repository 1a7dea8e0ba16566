package main

import (
	"fmt"
	"io"
	"os"
	"strings"
)

// progressBar redraws one line of a terminal. Into a file or a pipe it writes nothing.
type progressBar struct{ out io.Writer }

func newProgressBar(out io.Writer) progressBar {
	if file, ok := out.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			return progressBar{out}
		}
	}
	return progressBar{io.Discard}
}

const eraseLine = "\r\x1b[K"

func (b progressBar) show(done, total int, what string) {
	const width, mostLetters = 20, 44 // so that the line fits 80 columns
	filled, letters := width*done/total, []rune(oneLine(what))
	_, _ = fmt.Fprintf(b.out, "%s[%s%s] %d/%d %s", eraseLine, strings.Repeat("#", filled), strings.Repeat(".", width-filled),
		done, total, string(letters[max(0, len(letters)-mostLetters):]))
}

func (b progressBar) clear() { _, _ = io.WriteString(b.out, eraseLine) }
