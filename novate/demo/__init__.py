from novate.demo.setup import Login, is_demo_home, prepare_demo

__all__ = ["Login", "is_demo_home", "prepare_demo"]
