from sfl._api.classify import classify as classify
from sfl._api.contrast import contrast as contrast
from sfl._api.predict import predict as predict
from sfl._api.scan import scan as scan
from sfl._errors import InputError as InputError
from sfl._estimators.adaptive import AdaptiveSFLDA as AdaptiveSFLDA
from sfl._estimators.flda import FLDA as FLDA
from sfl._estimators.folds import LabeledKFold as LabeledKFold
from sfl._estimators.members import MemberFinder as MemberFinder
from sfl._estimators.sflda import SFLDA as SFLDA
from sfl._estimators.smoother import GaussianSmoother as GaussianSmoother
from sfl._location import SNAKEFILE as SNAKEFILE
from sfl._reading.timecourse import read_timecourse as read_timecourse
from sfl._storing.model import Model as Model

__version__: str
