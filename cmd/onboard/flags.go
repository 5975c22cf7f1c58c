package main

import (
	"github.com/spf13/cobra"

	"github.com/vialibera/vialibera/internal/railway/trainfile"
	"github.com/vialibera/vialibera/supervisor"
)

// trainFlag is --train, which every command spells and defaults alike.
type trainFlag struct{ path string }

func (f *trainFlag) addTo(command *cobra.Command) {
	command.Flags().StringVar(&f.path, "train", "", "train `file` (default: a 160 m regional train, 140 km/h, 130% braked)")
}

func (f *trainFlag) load() (supervisor.Train, error) {
	if f.path == "" {
		return trainfile.DefaultTrain(), nil
	}
	return trainfile.LoadTrain(f.path)
}

// overrule replaces a scenario's train, if the flag is given.
func (f *trainFlag) overrule(train **trainfile.Train) error {
	data, err := f.load()
	if err == nil && f.path != "" {
		*train = new(trainfile.TrainFrom(data))
	}
	return err
}

// paramsFlag is --params.
type paramsFlag struct{ path string }

func (f *paramsFlag) addTo(command *cobra.Command) {
	command.Flags().StringVar(&f.path, "params", "", "`file` of parameters that differ from the defaults")
}

func (f *paramsFlag) load() (supervisor.Params, error) {
	if f.path == "" {
		return supervisor.DefaultParams(), nil
	}
	return trainfile.LoadParams(f.path)
}

// overrule replaces a scenario's parameters, if the flag is given.
func (f *paramsFlag) overrule(params **trainfile.Params) error {
	data, err := f.load()
	if err == nil && f.path != "" {
		*params = new(trainfile.Params(data))
	}
	return err
}
