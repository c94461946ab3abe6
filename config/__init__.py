from config import moved

moved.install()
