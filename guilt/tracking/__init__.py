"""MLflow. No other package knows it."""
