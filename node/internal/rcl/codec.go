//go:build ros

package rcl

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

var errNoMemory = errors.New("out of memory")

// codec copies between a Go struct and the C struct of a ROS type.
type codec[T any] struct {
	layout
	copier copier
}

// copier copies one value in either direction. The pairing of fields is worked
// out once, so that a copy does no look-ups.
type copier struct {
	toC  func(c, value unsafe.Pointer) error
	toGo func(c, value unsafe.Pointer)
	// size is that of the C value.
	size uintptr
	// plain values are the same bytes on both sides, so arrays of them are copied at once.
	plain bool
}

func newCodec[T any](typeName string) (*codec[T], error) {
	l, err := layoutOf(typeName)
	if err != nil {
		return nil, err
	}
	c, err := structCopier(l, reflect.TypeFor[T]())
	if err != nil {
		return nil, fmt.Errorf("the installed %s is not the one expected: %w", typeName, err)
	}
	return &codec[T]{l, c}, nil
}

// send lends the C form of a value to use.
func (c *codec[T]) send(value *T, use func(message unsafe.Pointer) error) error {
	message := c.create()
	defer c.destroy(message)
	if err := c.copier.toC(message, unsafe.Pointer(value)); err != nil {
		return err
	}
	return use(message)
}

// receive lends a C message to fill, and returns its Go form.
func (c *codec[T]) receive(fill func(message unsafe.Pointer) error) (*T, error) {
	message := c.create()
	defer c.destroy(message)
	if err := fill(message); err != nil {
		return nil, err
	}
	value := new(T)
	c.copier.toGo(message, unsafe.Pointer(value))
	return value, nil
}

// findField returns the ROS field that a Go field stands for.
func findField(l layout, field reflect.StructField) (m member, offset uintptr, ok bool) {
	names, tagged := field.Tag.Lookup("ros")
	if !tagged {
		names = field.Name
	}
	for _, name := range strings.Split(names, ",") {
		if m, offset, ok = l.find(name); ok {
			break
		}
	}
	return m, offset, ok
}

func structCopier(l layout, t reflect.Type) (copier, error) {
	type pair struct {
		copier
		name      string
		inC, inGo uintptr
	}
	var pairs []pair
	plain, covered := t.Size() == l.size(), uintptr(0)
	for i := range t.NumField() {
		field := t.Field(i)
		m, offset, ok := findField(l, field)
		if !ok || !field.IsExported() {
			continue
		}
		c, err := fieldCopier(m, field.Type)
		if err != nil {
			return copier{}, fmt.Errorf("%s: %w", m.name(), err)
		}
		pairs = append(pairs, pair{c, m.name(), offset, field.Offset})
		plain = plain && c.plain && offset == field.Offset
		covered += c.size
	}
	if plain && covered == l.size() {
		return plainCopier(covered), nil
	}
	return copier{
		size: l.size(),
		toC: func(c, value unsafe.Pointer) error {
			for i := range pairs {
				p := &pairs[i]
				if err := p.toC(unsafe.Add(c, p.inC), unsafe.Add(value, p.inGo)); err != nil {
					return fmt.Errorf("%s: %w", p.name, err)
				}
			}
			return nil
		},
		toGo: func(c, value unsafe.Pointer) {
			for i := range pairs {
				p := &pairs[i]
				p.toGo(unsafe.Add(c, p.inC), unsafe.Add(value, p.inGo))
			}
		},
	}, nil
}

func fieldCopier(m member, t reflect.Type) (copier, error) {
	switch {
	case !m.isArray():
		return elementCopier(m, t)
	case m.isSequence() && t.Kind() == reflect.Slice:
		element, err := elementCopier(m, t.Elem())
		return sequenceCopier(m, t, element), err
	case !m.isSequence() && t.Kind() == reflect.Array && t.Len() == m.arrayLimit():
		element, err := elementCopier(m, t.Elem())
		return arrayCopier(element, t.Elem().Size(), t.Len()), err
	}
	return copier{}, fmt.Errorf("this array does not fit a Go %v", t)
}

func elementCopier(m member, t reflect.Type) (copier, error) {
	switch kind := m.kind(); {
	case kind != t.Kind():
		return copier{}, fmt.Errorf("a %v does not fit a Go %v", kind, t)
	case kind == reflect.Struct:
		return structCopier(m.nested(), t)
	case kind == reflect.String:
		return stringCopier(m.stringLimit()), nil
	}
	return plainCopier(t.Size()), nil
}

func plainCopier(size uintptr) copier {
	return copier{
		size:  size,
		plain: true,
		toC: func(c, value unsafe.Pointer) error {
			copy(unsafe.Slice((*byte)(c), size), unsafe.Slice((*byte)(value), size))
			return nil
		},
		toGo: func(c, value unsafe.Pointer) {
			copy(unsafe.Slice((*byte)(value), size), unsafe.Slice((*byte)(c), size))
		},
	}
}

func stringCopier(limit int) copier {
	return copier{
		size: stringSize,
		toC: func(c, value unsafe.Pointer) error {
			text := wireText(*(*string)(value))
			if limit > 0 && len(text) > limit {
				return fmt.Errorf("%d bytes where at most %d fit", len(text), limit)
			}
			if text != viewString(c) && !assignString(c, text) {
				return errNoMemory
			}
			return nil
		},
		toGo: func(c, value unsafe.Pointer) { *(*string)(value) = strings.Clone(viewString(c)) },
	}
}

// wireText replaces what a ROS string cannot hold: a NUL would cut it short,
// and some clients fail on broken UTF-8.
func wireText(text string) string {
	const replacement = "\uFFFD"
	return strings.ReplaceAll(strings.ToValidUTF8(text, replacement), "\x00", replacement)
}

// arrayCopier copies length elements, which lie stride apart in Go.
func arrayCopier(element copier, stride uintptr, length int) copier {
	n := uintptr(length)
	if element.plain {
		return plainCopier(n * element.size)
	}
	return copier{
		size: n * element.size,
		toC: func(c, value unsafe.Pointer) error {
			for i := range n {
				if err := element.toC(unsafe.Add(c, i*element.size), unsafe.Add(value, i*stride)); err != nil {
					return err
				}
			}
			return nil
		},
		toGo: func(c, value unsafe.Pointer) {
			for i := range n {
				element.toGo(unsafe.Add(c, i*element.size), unsafe.Add(value, i*stride))
			}
		},
	}
}

func sequenceCopier(m member, t reflect.Type, element copier) copier {
	stride := t.Elem().Size()
	return copier{
		toC: func(c, value unsafe.Pointer) error {
			slice := reflect.NewAt(t, value).Elem()
			if limit := m.arrayLimit(); limit > 0 && slice.Len() > limit {
				return fmt.Errorf("%d elements where at most %d fit", slice.Len(), limit)
			}
			if !m.resize(c, slice.Len()) {
				return errNoMemory
			}
			first, length := m.elements(c)
			return arrayCopier(element, stride, length).toC(first, slice.UnsafePointer())
		},
		toGo: func(c, value unsafe.Pointer) {
			first, length := m.elements(c)
			if length == 0 {
				return
			}
			slice := reflect.MakeSlice(t, length, length)
			arrayCopier(element, stride, length).toGo(first, slice.UnsafePointer())
			reflect.NewAt(t, value).Elem().Set(slice)
		},
	}
}
