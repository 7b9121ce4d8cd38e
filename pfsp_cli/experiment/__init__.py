"""From a config to stored runs: config, plan, runner, store."""
