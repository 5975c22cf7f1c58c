// Package settings fills a command's flags from the environment and from a file,
// so that each setting is defined once, as a flag.
package settings

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
)

// FileFlag names the settings file.
const FileFlag = "config"

// Apply gives each flag that is not on the command line its value from the
// environment (ONBOARD_TRAIN_ID for --train-id), or else from the file that
// --config names (train_id).
func Apply(flags *pflag.FlagSet) (err error) {
	var keys []string
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Name == "help" {
			return
		}
		key := strings.ReplaceAll(f.Name, "-", "_")
		if f.Name != FileFlag {
			keys = append(keys, key)
		}
		variable := "ONBOARD_" + strings.ToUpper(key)
		if value := os.Getenv(variable); value != "" && !f.Changed && err == nil && flags.Set(f.Name, value) != nil {
			err = invalid(variable, value, f)
		}
	})
	if path := flags.Lookup(FileFlag).Value.String(); path != "" && err == nil {
		_, err = yamlfile.Load(path, &file{flags, keys})
	}
	return err
}

type file struct {
	flags *pflag.FlagSet
	keys  []string
}

func (f *file) UnmarshalFile(root yamlfile.Node) error {
	if !root.IsMap() {
		return root.Errorf("settings are keys with values, such as \"clock: sim\"")
	}
	seen := map[string]bool{}
	for keyNode, value := range root.Entries() {
		key := strings.ReplaceAll(strings.ToLower(keyNode.Text()), "-", "_")
		switch {
		case seen[key]:
			return keyNode.Errorf("%s is given twice", key)
		case key == "format":
		case !slices.Contains(f.keys, key):
			return keyNode.Errorf("%w", yamlfile.Unknown("key", keyNode.Text(), f.keys))
		default:
			if err := f.set(key, value); err != nil {
				return err
			}
		}
		seen[key] = true
	}
	return nil
}

func (f *file) set(key string, value yamlfile.Node) error {
	flag := f.flags.Lookup(strings.ReplaceAll(key, "_", "-"))
	if flag.Changed {
		return nil
	}
	items := []yamlfile.Node{value}
	if _, isList := flag.Value.(pflag.SliceValue); isList && len(value.Items()) > 0 {
		items = value.Items()
	}
	for _, item := range items {
		if !item.IsScalar() || slices.Contains([]string{"", "~", "null"}, item.Text()) {
			return item.Errorf("%s needs one value", key)
		}
		text := item.Text()
		if flag.Value.Type() == "bool" {
			var on bool
			if err := item.Decode(&on); err != nil {
				return err
			}
			text = strconv.FormatBool(on)
		}
		if f.flags.Set(flag.Name, text) != nil {
			return item.Errorf("%w", invalid(key, text, flag))
		}
	}
	return nil
}

func invalid(name, value string, flag *pflag.Flag) error {
	wanted := map[string]string{"bool": "true or false", "duration": "a time such as 90s or 10m", "stringSlice": "a list with commas"}
	return fmt.Errorf("%s is %.80q; it must be %s", name, value, cmp.Or(wanted[flag.Value.Type()], "a whole number in range"))
}
