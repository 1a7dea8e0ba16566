package releases

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	_ "pamo/planner" // so that a change to it is no cached result
)

func TestExportedGoNamesStay(t *testing.T) {
	planner, err := importer.ForCompiler(token.NewFileSet(), "gc", exportData).Import("pamo/planner")
	if err != nil {
		t.Fatal(err)
	}
	Hold(t, "go.txt", func(string) []string { return listAPI(planner.Scope()) })
}

func exportData(path string) (io.ReadCloser, error) {
	file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
	if err != nil {
		return nil, fmt.Errorf("go list %s: %w", path, err)
	}
	return os.Open(strings.TrimSpace(string(file)))
}

// api lists what a caller can write. An internal type goes by its exported alias, so that it may be renamed or moved.
type api struct {
	names map[*types.Named]string
	queue []*types.Named
	lines []string
}

func listAPI(scope *types.Scope) []string {
	a := api{names: map[*types.Named]string{}}
	for _, name := range scope.Names() {
		if object, isType := scope.Lookup(name).(*types.TypeName); isType && object.Exported() {
			named := types.Unalias(object.Type()).(*types.Named)
			a.names[named], a.queue = name, append(a.queue, named)
		}
	}
	for _, name := range scope.Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := scope.Lookup(name).(type) {
		case *types.Const:
			a.add("const %s %s = %s", name, a.spell(object.Type()), object.Val().ExactString())
		case *types.Var:
			a.add("var %s %s", name, a.spell(object.Type()))
		case *types.Func:
			a.add("func %s%s", name, a.spell(object.Type()))
		}
	}
	for i := 0; i < len(a.queue); i++ {
		a.addType(a.queue[i])
	}
	return a.lines
}

func (a *api) add(format string, values ...any) {
	a.lines = append(a.lines, fmt.Sprintf(format, values...))
}

func (a *api) addType(named *types.Named) {
	name := a.names[named]
	if fields, isStruct := named.Underlying().(*types.Struct); isStruct {
		a.add("type %s struct", name)
		for i := range fields.NumFields() {
			if field := fields.Field(i); field.Exported() {
				a.add("field %s.%s %s", name, field.Name(), a.spell(field.Type()))
			}
		}
	} else {
		a.add("type %s %s", name, a.spell(named.Underlying()))
	}
	if types.Comparable(named) {
		a.add("type %s is comparable", name)
	}
	for _, receiver := range []types.Type{named, types.NewPointer(named)} {
		methods := types.NewMethodSet(receiver)
		for i := range methods.Len() {
			if method := methods.At(i).Obj(); method.Exported() {
				a.add("method (%s) %s%s", a.spell(receiver), method.Name(), a.spell(method.Type()))
			}
		}
	}
}

func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		pkg := t.Obj().Pkg()
		if _, known := a.names[t]; !known && pkg != nil && strings.HasPrefix(pkg.Path(), "pamo/") {
			a.names[t], a.queue = "internal."+t.Obj().Name(), append(a.queue, t)
		}
		if name, known := a.names[t]; known {
			return name
		}
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Signature:
		if t.Variadic() {
			return a.spell(t.Params()) + "... " + a.spell(t.Results())
		}
		return a.spell(t.Params()) + " " + a.spell(t.Results())
	case *types.Tuple:
		var each []string
		for i := range t.Len() {
			each = append(each, a.spell(t.At(i).Type()))
		}
		return "(" + strings.Join(each, ", ") + ")"
	}
	return types.Unalias(t).String()
}
