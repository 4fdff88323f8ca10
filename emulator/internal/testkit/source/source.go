// Package source lets tests look at the project's own Go files.
package source

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// File is a parsed Go file.
type File struct {
	*ast.File
	// Path is from the module's root, with forward slashes.
	Path  string
	files *token.FileSet
}

// Line returns the line of a node of the file.
func (f File) Line(n ast.Node) int { return f.files.Position(n.Pos()).Line }

// IsTest reports whether it is a test's.
func (f File) IsTest() bool { return strings.HasSuffix(f.Path, "_test.go") }

// Files returns those of the module, without the frozen programs under testdata.
func Files(tb testing.TB) (all []File) {
	tb.Helper()
	_, self, _, _ := runtime.Caller(0)
	root, files := filepath.Join(filepath.Dir(self), "..", "..", "..", ".."), token.NewFileSet()
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || entry.Name() == ".git"):
			return fs.SkipDir
		case filepath.Ext(path) != ".go":
			return nil
		}
		parsed, err := parser.ParseFile(files, path, nil, parser.ParseComments|parser.SkipObjectResolution)
		all = append(all, File{parsed, filepath.ToSlash(path[len(root)+1:]), files})
		return err
	})
	if err != nil || len(all) == 0 {
		tb.Fatalf("%d files: %v", len(all), err)
	}
	return all
}
