package experiment

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"regexp"
	"sync"
)

// thisBuild identifies the running executable by its content.
var thisBuild = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", fmt.Errorf("identifying this build: %w", err)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("identifying this build: %w", err)
	}
	defer file.Close()
	return identify(file)
})

// goBuildID matches the id that the go command leaves near the start of an
// executable, in an ELF note or as text. Its last part hashes the whole file.
var goBuildID = regexp.MustCompile(`(?:Go\x00\x00|Go build ID: ")(?:[\w-]{20}/){3}([\w-]{20})`)

// identify uses Go's build id, and hashes the whole executable only if it was linked without one.
func identify(executable io.Reader) (string, error) {
	head, err := io.ReadAll(io.LimitReader(executable, 32<<10))
	if err != nil {
		return "", err
	}
	content := io.MultiReader(bytes.NewReader(head), executable)
	if id := goBuildID.FindSubmatch(head); id != nil {
		content = bytes.NewReader(id[1])
	}
	return hashOf(content)
}

func hashOf(content io.Reader) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, content)
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
}
