SECRET_KEY = "unset"
INSTALLED_APPS = ["qcsite", "cubes", "maturity"]
TIME_ZONE = "Asia/Hong_Kong"
USE_TZ = True
