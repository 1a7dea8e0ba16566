package view

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"pamo/internal/files/disk"
	"pamo/internal/files/scene"
)

// SavePathFor returns a name in the working directory for a scene's edited copy, which no file has yet.
func SavePathFor(path string, s scene.Scene) string {
	stem, extension := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))+"-edited", ".yaml"
	if s.Grid != nil && strings.EqualFold(filepath.Ext(path), ".grid") {
		extension = ".grid"
	}
	name := stem + extension
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprint(stem, "-", n, extension)
	}
}

// checkSavePath finds a fault before the user has edits to lose.
func checkSavePath(path string, s scene.Scene) error {
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return disk.In(path, err)
	}
	target, err := os.Stat(path)
	if err != nil {
		return nil
	}
	for _, mapPath := range []string{s.MapPath, s.KeepOutPath} {
		if source, err := os.Stat(mapPath); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s: saving the scene there would overwrite its map", path)
		}
	}
	return nil
}

func (s *Server) serveSave(w http.ResponseWriter, r *http.Request) {
	d, edited, ok := s.readDraft(w, r)
	if !ok {
		return
	}
	data, err := encode(s.savePath, edited)
	if err != nil {
		fail(w, http.StatusUnprocessableEntity, err)
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := disk.Write(disk.File{Path: s.savePath, Data: data}); err != nil {
		fail(w, http.StatusInternalServerError, err)
		return
	}
	s.opening.Draft = d
	reply(w, http.StatusOK, struct{}{})
}

// encode returns the text of a scene that names its map where that is. It refuses one that would not load again.
func encode(path string, s scene.Scene) (data []byte, err error) {
	if s.Grid != nil {
		files, err := scene.Files(path, s)
		if err != nil {
			return nil, err
		}
		data = files[0].Data
	} else {
		for _, mapPath := range []*string{&s.MapPath, &s.KeepOutPath} {
			if *mapPath == "" {
				continue
			}
			if *mapPath, err = seenFrom(filepath.Dir(path), *mapPath); err != nil {
				return nil, err
			}
		}
		data = scene.Encode(s)
	}
	_, err = scene.Decode(path, data)
	return data, err
}

// seenFrom returns the way from a folder to a file.
func seenFrom(folder, path string) (string, error) {
	toFolder, name := filepath.Split(path)
	from, err := realFolder(folder)
	if err != nil {
		return "", err
	}
	to, err := realFolder(toFolder)
	if err != nil {
		return "", err
	}
	return filepath.Rel(from, filepath.Join(to, name))
}

// realFolder resolves links, since ".." leads out of a link's target and not back to the link.
func realFolder(folder string) (string, error) {
	if !filepath.IsAbs(folder) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		folder = here + string(filepath.Separator) + folder
	}
	return filepath.EvalSymlinks(folder)
}
