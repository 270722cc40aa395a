package main

import (
	"fmt"
	"go/format"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// declarations returns Go source that declares what a package exports, with no function bodies.
func declarations(pkg *types.Package) ([]byte, error) {
	p := printer{pkg: pkg, imports: map[string]bool{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			p.object(object)
		}
	}
	source := "package " + pkg.Name() + "\n"
	for _, path := range slices.Sorted(maps.Keys(p.imports)) {
		if strings.Contains(path+"/", "/internal/") {
			return nil, fmt.Errorf("%s exports a type of %s, which must stay free to move", pkg.Path(), path)
		}
		source += fmt.Sprintf("import %q\n", path)
	}
	return format.Source([]byte(source + p.String()))
}

// A printer writes the declarations of one package, and collects the imports that they need.
type printer struct {
	strings.Builder
	pkg     *types.Package
	imports map[string]bool
}

// qualify is a [types.Qualifier].
func (p *printer) qualify(other *types.Package) string {
	if other == p.pkg {
		return ""
	}
	p.imports[other.Path()] = true
	return other.Name()
}

func (p *printer) typeOf(t types.Type) string { return types.TypeString(t, p.qualify) }

func (p *printer) signature(f *types.Func) string {
	return f.Name() + strings.TrimPrefix(p.typeOf(f.Type()), "func")
}

func (p *printer) object(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		p.constant(object)
	case *types.TypeName:
		p.typeName(object)
	default:
		fmt.Fprintf(p, "\n%s\n", types.ObjectString(object, p.qualify))
	}
}

func (p *printer) constant(c *types.Const) {
	typeName := p.typeOf(c.Type())
	if strings.HasPrefix(typeName, "untyped ") {
		typeName = ""
	}
	fmt.Fprintf(p, "\nconst %s %s = %s\n", c.Name(), typeName, c.Val().ExactString())
}

func (p *printer) typeName(name *types.TypeName) {
	named, isDefined := name.Type().(*types.Named)
	if !isDefined {
		fmt.Fprintf(p, "\n%s\n", types.ObjectString(name, p.qualify))
		return
	}
	fmt.Fprintf(p, "\ntype %s ", p.typeOf(named))
	switch underlying := named.Underlying().(type) {
	case *types.Struct:
		p.fields(underlying)
	case *types.Interface:
		p.methodSet(underlying, slices.Contains(sealed, named.String()))
	default:
		fmt.Fprintln(p, p.typeOf(underlying))
	}
	for method := range named.Methods() {
		if method.Exported() {
			fmt.Fprintf(p, "\nfunc (%s) %s\n", p.typeOf(method.Signature().Recv().Type()), p.signature(method))
		}
	}
}

// fields writes a struct. All that a caller can tell of its unexported fields is whether they allow ==.
func (p *printer) fields(s *types.Struct) {
	fmt.Fprintln(p, "struct {")
	allowsEquality := true
	for field := range s.Fields() {
		switch {
		case !field.Exported():
			allowsEquality = allowsEquality && types.Comparable(field.Type())
		case field.Embedded():
			fmt.Fprintln(p, p.typeOf(field.Type()))
		default:
			fmt.Fprintln(p, field.Name(), p.typeOf(field.Type()))
		}
	}
	if !allowsEquality {
		fmt.Fprintln(p, "_ func() // Unexported fields keep this type from being comparable.")
	}
	fmt.Fprintln(p, "}")
}

// methodSet writes an interface. An unexported method tells apidiff that callers cannot implement it.
func (p *printer) methodSet(i *types.Interface, isSealed bool) {
	fmt.Fprintln(p, "interface {")
	for method := range i.Methods() {
		if method.Exported() {
			fmt.Fprintln(p, p.signature(method))
		} else {
			isSealed = true
		}
	}
	if isSealed {
		fmt.Fprintln(p, "sealed() // Only this module implements the interface, so it may gain methods.")
	}
	fmt.Fprintln(p, "}")
}
