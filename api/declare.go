package main

import (
	"fmt"
	"go/constant"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
)

// declare returns Go source with all that another package can see of pkg, and no
// more: no comments, function bodies or unexported names.
func declare(pkg *types.Package) (string, error) {
	d := declarer{pkg: pkg, imports: map[string]string{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			d.exported = append(d.exported, object)
		}
	}
	var values, functions, typeDeclarations string
	for _, object := range d.exported {
		switch object := object.(type) {
		case *types.Const:
			values += d.constant(object) + "\n"
		case *types.Var:
			values += fmt.Sprintf("var %s %s\n", object.Name(), d.spell(object.Type()))
		case *types.Func:
			functions += d.function(object) + "\n"
		case *types.TypeName:
			typeDeclarations += d.typeDeclaration(object) + "\n"
		}
	}
	header := "package " + pkg.Name() + "\n\n"
	for _, name := range slices.Sorted(maps.Keys(d.imports)) {
		if isInternal(d.imports[name]) {
			return "", fmt.Errorf("an exported name has a type of the internal package %s", d.imports[name])
		}
		header += fmt.Sprintf("import %s %q\n", name, d.imports[name])
	}
	source, err := format.Source([]byte(strings.Join([]string{header, values, functions, typeDeclarations}, "\n")))
	return string(source), err
}

type declarer struct {
	pkg      *types.Package
	exported []types.Object
	imports  map[string]string // paths, by the names in use
}

// qualify names an imported package, after its parent folder too if the name is taken.
func (d declarer) qualify(other *types.Package) string {
	if other == d.pkg {
		return ""
	}
	name := other.Name()
	for d.imports[name] != "" && d.imports[name] != other.Path() {
		name = strings.NewReplacer(".", "", "-", "").Replace(path.Base(path.Dir(other.Path()))) + "_" + name
	}
	d.imports[name] = other.Path()
	return name
}

func (d declarer) spell(t types.Type) string { return types.TypeString(t, d.qualify) }

func (d declarer) signature(f types.Object) string {
	return f.Name() + strings.TrimPrefix(d.spell(f.Type()), "func")
}

func (d declarer) constant(c *types.Const) string {
	if basic, ok := c.Type().(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
		return fmt.Sprintf("const %s = %s", c.Name(), literal(c))
	}
	return fmt.Sprintf("const %s %s = %s", c.Name(), d.spell(c.Type()), literal(c))
}

func (d declarer) function(f *types.Func) string {
	if f.Signature().TypeParams() != nil {
		return "func " + d.signature(f) + " {}" // the type checker asks for a body here
	}
	return "func " + d.signature(f)
}

// literal spells a constant exactly, and so that a float stays one.
func literal(c *types.Const) string {
	value := c.Val()
	if basic := c.Type().Underlying().(*types.Basic); basic.Info()&types.IsFloat == 0 {
		return value.ExactString()
	}
	nearest, _ := constant.Float64Val(value)
	decimal := strconv.FormatFloat(nearest, 'e', -1, 64)
	if constant.Compare(constant.MakeFromLiteral(decimal, token.FLOAT, 0), token.EQL, value) {
		return decimal
	}
	return fmt.Sprintf("%s.0 / %s", constant.Num(value).ExactString(), constant.Denom(value).ExactString())
}

// typeDeclaration declares a type with its methods. An alias of an internal type
// is that type's only public name, and so stands for its definition.
func (d declarer) typeDeclaration(name *types.TypeName) string {
	t := types.Unalias(name.Type())
	named, isNamed := t.(*types.Named)
	if name.IsAlias() && (!isNamed || named.Obj().Pkg() == nil || !isInternal(named.Obj().Pkg().Path())) {
		return fmt.Sprintf("type %s = %s\n", d.spell(name.Type()), d.spell(t))
	}
	text := "type " + d.spell(name.Type()) + " "
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		return text + d.interfaceType(name, underlying) + "\n"
	case *types.Struct:
		text += d.structType(underlying)
	default:
		text += d.spell(underlying)
	}
	return text + "\n\n" + d.methods(name.Name(), named)
}

// structType keeps of the unexported fields only whether they allow ==.
func (d declarer) structType(s *types.Struct) string {
	fields, hidden := d.fields(s)
	switch {
	case hidden && types.Comparable(s):
		fields += "_ struct{} // unexported fields\n"
	case hidden:
		fields += "_ func() // unexported fields, not comparable\n"
	}
	return "struct {\n" + fields + "}"
}

// fields lists the exported fields, with those promoted from an unexported struct.
func (d declarer) fields(s *types.Struct) (text string, hidden bool) {
	for field := range s.Fields() {
		switch {
		case field.Exported() && field.Embedded():
			text += d.spell(field.Type()) + "\n"
		case field.Exported():
			text += field.Name() + " " + d.spell(field.Type()) + "\n"
		default:
			hidden = true
			if inner := embeddedStruct(field); inner != nil && inner != s {
				promoted, _ := d.fields(inner)
				text += promoted
			}
		}
	}
	return text, hidden
}

func embeddedStruct(field *types.Var) *types.Struct {
	t := field.Type()
	if pointer, isPointer := t.(*types.Pointer); isPointer {
		t = pointer.Elem()
	}
	if inner, isStruct := t.Underlying().(*types.Struct); isStruct && field.Embedded() {
		return inner
	}
	return nil
}

// interfaceType puts one marker in place of an interface's unexported methods.
func (d declarer) interfaceType(name *types.TypeName, i *types.Interface) string {
	if !isSealed(i) {
		return d.spell(i)
	}
	text := "interface {\n"
	for method := range i.Methods() {
		if method.Exported() {
			text += d.signature(method) + "\n"
		}
	}
	return text + marker(name) + "\n}"
}

func isSealed(i *types.Interface) bool {
	return slices.ContainsFunc(slices.Collect(i.Methods()), func(m *types.Func) bool { return !m.Exported() })
}

func marker(sealed types.Object) string { return "is" + sealed.Name() + "()" }

// methods declares a type's exported methods, promoted ones included, and the
// markers of the sealed interfaces that it implements.
func (d declarer) methods(receiver string, t *types.Named) (text string) {
	if count := t.TypeParams().Len(); count > 0 {
		names := make([]string, count)
		for k := range names {
			names[k] = t.TypeParams().At(k).Obj().Name()
		}
		receiver += "[" + strings.Join(names, ", ") + "]"
	}
	add := func(onValue bool, signature string) {
		if onValue {
			text += fmt.Sprintf("func (%s) %s\n", receiver, signature)
		} else {
			text += fmt.Sprintf("func (*%s) %s\n", receiver, signature)
		}
	}
	pointer, ofValue := types.NewPointer(t), types.NewMethodSet(t)
	for selection := range types.NewMethodSet(pointer).Methods() {
		if method := selection.Obj(); method.Exported() {
			add(ofValue.Lookup(nil, method.Name()) != nil, d.signature(method))
		}
	}
	for _, object := range d.exported {
		_, isType := object.(*types.TypeName)
		if i, ok := object.Type().Underlying().(*types.Interface); ok && isType && isSealed(i) && types.Implements(pointer, i) {
			add(types.Implements(t, i), marker(object))
		}
	}
	return text
}
