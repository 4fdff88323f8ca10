package experiment

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
)

// Write replaces a file of the folder atomically: a reader sees the old one or the whole new one.
// Write errors stick to the writer, so content need not check them.
func (f *Folder) Write(name string, content func(io.Writer) error) error {
	return f.replace(name, func(file *os.File) error {
		w := bufio.NewWriterSize(file, 32<<10)
		return cmp.Or(content(w), w.Flush())
	})
}

// WriteBytes is [Folder.Write] for content that is ready.
func (f *Folder) WriteBytes(name string, content []byte) error {
	return f.replace(name, func(file *os.File) error {
		_, err := file.Write(content)
		return err
	})
}

// replace always uses the same temporary name, which the lock makes safe, so that kills leave no litter behind.
func (f *Folder) replace(name string, fill func(*os.File) error) error {
	temp := f.Path(tempFile)
	file, err := os.Create(temp)
	if err == nil {
		err = cmp.Or(fill(file), file.Close())
		if err == nil {
			err = os.Rename(temp, f.Path(name))
		}
	}
	if err != nil {
		os.Remove(temp)
		return fmt.Errorf("writing %s: %w", f.Path(name), err)
	}
	return nil
}

// FileName turns text into one element of a path that is harmless on any system and in any shell.
func FileName(text string) string {
	const maxBytes = 100
	var safe strings.Builder
	for _, r := range text {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("._", r) {
			r = '-'
		}
		if safe.Len() < maxBytes && (r != '-' || !strings.HasSuffix(safe.String(), "-")) {
			safe.WriteRune(r)
		}
	}
	name := cmp.Or(strings.Trim(safe.String(), ".-"), "unnamed")
	stem, _, _ := strings.Cut(strings.ToLower(name), ".")
	switch strings.TrimRight(stem, "0123456789") {
	case "con", "prn", "aux", "nul", "com", "lpt": // devices on Windows
		return "_" + name
	}
	return name
}
