// Package disk reads files within limits, writes them whole or not at all, and words what goes wrong.
package disk

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
)

// Error is a fault at a place in a file.
type Error struct {
	Path         string // empty until the caller that opened the file adds it with In
	Line, Column int    // from 1; 0 if not known
	Cause        error
}

// Error has the form path:line:column: cause, which editors can jump to.
func (e *Error) Error() string {
	place := e.Path
	if e.Line > 0 {
		place += ":" + strconv.Itoa(e.Line)
		if e.Column > 0 {
			place += ":" + strconv.Itoa(e.Column)
		}
	}
	return place + ": " + e.Cause.Error()
}

func (e *Error) Unwrap() error { return e.Cause }

// At returns a fault at a place in a file that is yet to be named.
func At(line, column int, format string, args ...any) error {
	return &Error{Line: line, Column: column, Cause: fmt.Errorf(format, args...)}
}

// In names the file that an error is about. It returns nil for nil.
func In(path string, err error) error {
	switch e := err.(type) {
	case nil:
		return nil
	case *Error:
		if e.Path == "" {
			return &Error{path, e.Line, e.Column, e.Cause}
		}
	case *fs.PathError, *os.LinkError:
		err = errors.Unwrap(e) // they would name the file a second time
	}
	return &Error{Path: path, Cause: err}
}

// Quote shows a user's text in a message: on one line, and cut short if it is long.
func Quote(text string) string {
	const most = 40
	count := 0
	for i := range text {
		if count++; count > most {
			return strconv.Quote(text[:i]) + "..."
		}
	}
	return strconv.Quote(text)
}
