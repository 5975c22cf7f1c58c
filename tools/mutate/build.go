package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

//go:embed switches.go.txt
var switches string

// goPackage is what "go list" says of a package.
type goPackage struct {
	ImportPath, Name, Dir, Export string
	GoFiles                       []string
}

func goCommand(ctx context.Context, args ...string) ([]byte, error) {
	command := exec.CommandContext(ctx, "go", args...)
	var stderr bytes.Buffer
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, &stderr)
	}
	return output, nil
}

func goList(ctx context.Context, args ...string) ([]goPackage, error) {
	output, err := goCommand(ctx, append([]string{"list", "-json=ImportPath,Name,Dir,Export,GoFiles"}, args...)...)
	if err != nil {
		return nil, err
	}
	var packages []goPackage
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// typeCheck parses a package and finds the type of each expression in it.
func typeCheck(ctx context.Context, p goPackage, files *token.FileSet) ([]*ast.File, *types.Info, error) {
	dependencies, err := goList(ctx, "-export", "-deps", p.ImportPath)
	if err != nil {
		return nil, nil, err
	}
	exports := map[string]string{}
	for _, d := range dependencies {
		exports[d.ImportPath] = d.Export
	}
	trees := make([]*ast.File, len(p.GoFiles))
	for i, name := range p.GoFiles {
		if trees[i], err = parser.ParseFile(files, filepath.Join(p.Dir, name), nil, 0); err != nil {
			return nil, nil, err
		}
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	lookup := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	config := types.Config{Importer: importer.ForCompiler(files, "gc", lookup)}
	_, err = config.Check(p.ImportPath, files, trees, info)
	return trees, info, err
}

// instrument writes the package's instrumented source into scratch, and returns
// its mutants and the file for "go build -overlay". The checkout is not touched.
func instrument(ctx context.Context, p goPackage, scratch string) (mutants []mutant, overlay string, err error) {
	in := instrumenter{files: token.NewFileSet()}
	var trees []*ast.File
	if trees, in.info, err = typeCheck(ctx, p, in.files); err != nil {
		return nil, "", err
	}
	sources := map[string][]byte{}
	for i, name := range p.GoFiles {
		source, err := os.ReadFile(filepath.Join(p.Dir, name))
		if err != nil {
			return nil, "", err
		}
		sources[name] = in.rewrite(trees[i], source)
	}
	sources["mutate_switches.go"] = fmt.Appendf(nil, "package %s\n%s\nconst mutCount = %d\n", p.Name, switches, len(in.mutants))

	replace := map[string]string{}
	for name, source := range sources {
		replace[filepath.Join(p.Dir, name)] = filepath.Join(scratch, name)
		if err := os.WriteFile(filepath.Join(scratch, name), source, 0o600); err != nil {
			return nil, "", err
		}
	}
	encoded, err := json.Marshal(map[string]any{"Replace": replace})
	if err != nil {
		return nil, "", err
	}
	overlay = filepath.Join(scratch, "overlay.json")
	return in.mutants, overlay, os.WriteFile(overlay, encoded, 0o600)
}
