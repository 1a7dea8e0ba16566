//go:build ros

package rcl

import (
	"go/ast"
	"go/constant"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// The codec passes over a field that one side lacks, since distributions differ, and so it would over a misspelt one.
// This test reads package msg's source, so that no new type can be left out.
func TestEveryStructMatchesItsDefinition(t *testing.T) {
	files, pkg := readPackageMsg(t)
	c := definitionCheck{T: t, reached: map[string]bool{}}
	for goType, name := range topicTypes(files) {
		c.root(pkg.Scope().Lookup(goType).Type(), name)
	}
	for _, name := range pkg.Scope().Names() {
		declared, isConstant := pkg.Scope().Lookup(name).(*types.Const)
		if !isConstant {
			continue
		}
		if kind, isNamed := declared.Type().(*types.Named); isNamed && kind.TypeArgs().Len() > 0 {
			parts := map[string][]string{"Service": {"_Request", "_Response"}, "Action": {"_Goal", "_Result", "_Feedback"}}
			for i, part := range parts[kind.Obj().Name()] {
				c.root(kind.TypeArgs().At(i), constant.StringVal(declared.Val())+part)
			}
		}
	}
	c.root(pkg.Scope().Lookup("SendGoalResponse").Type(), "pamo/action/ComputePlan_SendGoal_Response")
	c.root(pkg.Scope().Lookup("GetResultRequest").Type(), "pamo/action/ComputePlan_GetResult_Request")

	for _, name := range pkg.Scope().Names() {
		if declared, isType := pkg.Scope().Lookup(name).(*types.TypeName); isType && !declared.IsAlias() && !c.reached[name] {
			// The generic envelopes of an action are left to FuzzRoundTrip.
			if _, isStruct := declared.Type().Underlying().(*types.Struct); isStruct && declared.Type().(*types.Named).TypeParams() == nil {
				t.Errorf("msg.%s is part of no topic, service or action", name)
			}
		}
	}
}

func readPackageMsg(t *testing.T) (files []*ast.File, pkg *types.Package) {
	paths, _ := filepath.Glob("../msg/*.go")
	positions := token.NewFileSet()
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file, err := parser.ParseFile(positions, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, file)
	}
	config := types.Config{Importer: importer.ForCompiler(positions, "source", nil)}
	pkg, err := config.Check("msg", positions, files, nil)
	if err != nil || len(files) == 0 {
		t.Fatalf("cannot read package msg: %v", err)
	}
	return files, pkg
}

// topicTypes returns what each struct's TypeName does.
func topicTypes(files []*ast.File) map[string]string {
	names := map[string]string{}
	for _, file := range files {
		for _, declaration := range file.Decls {
			if method, isFunction := declaration.(*ast.FuncDecl); isFunction && method.Name.Name == "TypeName" {
				returned := method.Body.List[0].(*ast.ReturnStmt).Results[0].(*ast.BasicLit)
				names[types.ExprString(method.Recv.List[0].Type)] = strings.Trim(returned.Value, `"`)
			}
		}
	}
	return names
}

type definitionCheck struct {
	*testing.T
	reached map[string]bool
}

func (c definitionCheck) root(goType types.Type, typeName string) {
	l, err := layoutOf(typeName)
	if err != nil {
		c.Error(err)
		return
	}
	c.compare(goType, l)
}

// compare lets a struct omit fields of another package's message, but none of pamo's own.
func (c definitionCheck) compare(goType types.Type, l layout) {
	name := types.Unalias(goType).(*types.Named).Obj().Name()
	c.reached[name] = true
	fields, matched := goType.Underlying().(*types.Struct), map[string]bool{}
	for i := range fields.NumFields() {
		field := fields.Field(i)
		m, _, found := findField(l, reflect.StructField{Name: field.Name(), Tag: reflect.StructTag(fields.Tag(i))})
		if !found || !field.Exported() {
			if !mayBeLacking(name + "." + field.Name()) {
				c.Errorf("msg.%s.%s is no field of %s", name, field.Name(), l.name())
			}
			continue
		}
		matched[m.name()] = true
		if !c.fits(field.Type(), m) {
			c.Errorf("msg.%s.%s is a %v, which does not fit %s of %s", name, field.Name(), field.Type(), m.name(), l.name())
		}
	}
	for _, m := range l.members() {
		const filler = "structure_needs_at_least_one_member"
		if strings.HasPrefix(l.name(), "pamo/") && !matched[m.name()] && m.name() != filler {
			c.Errorf("msg.%s lacks %s of %s", name, m.name(), l.name())
		}
	}
}

func (c definitionCheck) fits(goType types.Type, m member) bool {
	shapeFits := !m.isArray()
	switch list := goType.Underlying().(type) {
	case *types.Slice:
		goType, shapeFits = list.Elem(), m.isSequence()
	case *types.Array:
		goType, shapeFits = list.Elem(), !m.isSequence() && int(list.Len()) == m.arrayLimit()
	}
	if basic, isBasic := goType.Underlying().(*types.Basic); isBasic {
		return shapeFits && types.Typ[basic.Kind()].Name() == m.kind().String()
	}
	if m.kind() == reflect.Struct {
		c.compare(goType, m.nested())
	}
	return shapeFits && m.kind() == reflect.Struct
}
