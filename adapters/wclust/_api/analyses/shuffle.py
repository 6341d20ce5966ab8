"""`shuffle_test` lives beside `null_test`."""

from .nulls import ShuffleTest, shuffle_test

__all__ = ["ShuffleTest", "shuffle_test"]
