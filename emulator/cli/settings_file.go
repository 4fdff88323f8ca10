package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/viper"

	"github.com/dtnemu/dtnemu/scenarios/configfile"
)

// configVariable names a configuration file in place of the user's.
const configVariable = "DTNEMU_CONFIG"

// readConfig makes the configuration file, if there is one, the lowest layer, and returns its folder.
func readConfig(layers *viper.Viper, notify func(string)) (dir string, _ error) {
	path, err := findConfig()
	if path == "" || err != nil {
		return "", err
	}
	var known []string
	for _, s := range toolSettings {
		known = append(known, s.key)
	}
	values, err := configfile.Read(path, known, notify)
	if err != nil {
		return "", err
	}
	layer := map[string]any{}
	for key, value := range values {
		layer[key] = value
	}
	return filepath.Dir(path), layers.MergeConfigMap(layer)
}

func findConfig() (string, error) {
	if path := os.Getenv(configVariable); path == os.DevNull {
		return "", nil
	} else if path != "" {
		return path, nil
	}
	dir, err := os.UserConfigDir()
	if err != nil {
		return "", nil // a user without a home has no file
	}
	var found []string
	for _, extension := range []string{"yaml", "yml", "toml", "json"} {
		path := filepath.Join(dir, "dtnemu", "config."+extension)
		if _, err := os.Stat(path); err == nil {
			found = append(found, path)
		}
	}
	if len(found) > 1 {
		return "", fmt.Errorf("there are several configuration files; keep one of %s", strings.Join(found, ", "))
	}
	return strings.Join(found, ""), nil
}
