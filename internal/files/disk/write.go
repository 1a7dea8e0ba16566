package disk

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// File is a path and what belongs in it.
type File struct {
	Path string
	Data []byte
}

// Write replaces files, in their order, once all of them are safely on the disk under other names.
// No file is ever seen half written.
func Write(files ...File) error {
	type move struct{ from, to string }
	var moves []move
	defer func() {
		for _, m := range moves {
			_ = os.Remove(m.from) // already gone if all went well
		}
	}()
	for _, file := range files {
		target := file.Path
		if linked, err := filepath.EvalSymlinks(target); err == nil {
			target = linked
		}
		folder, _ := filepath.Split(target)
		draft := fmt.Sprintf("%s.pamo-%016x.tmp", folder, rand.Uint64())
		moves = append(moves, move{draft, target})
		if err := writeDraft(draft, target, file.Data); err != nil {
			return In(file.Path, err)
		}
	}
	for _, m := range moves {
		if err := os.Rename(m.from, m.to); err != nil {
			return In(m.to, err)
		}
	}
	return nil
}

func writeDraft(draft, target string, data []byte) error {
	mode := os.FileMode(0o666)
	if old, err := os.Stat(target); err == nil {
		if !old.Mode().IsRegular() {
			return errors.New("this is not a regular file")
		}
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	if _, err = file.Write(data); err == nil {
		err = file.Sync()
	}
	if closing := file.Close(); err == nil {
		err = closing
	}
	return err
}
