#!/bin/sh
# Makes the sample from the second day of the ridge run: every third frame, and the fields that diagnostics read.
# Usage: scripts/make-sample.sh WRFOUT. Needs NCO.
set -eu
radiation=$(for name in SWUPT SWUPTC SWDNT SWUPB SWUPBC SWDNB SWDNBC LWUPT LWUPTC LWUPB LWUPBC LWDNB LWDNBC; do
  printf 'AC%s,I_AC%s,' "$name" "$name"
done)
fields="${radiation}Times,XLAT,XLONG,HGT,SINALPHA,COSALPHA,MAPFAC_M,MAPFAC_U,MAPFAC_V,LANDMASK,LAKEMASK,LU_INDEX,IVGTYP,\
ISLTYP,SHDMIN,SHDMAX,VEGFRA,P_TOP,ZNU,ZNW,DNW,C1H,C2H,DZS,MU,MUB,P,PB,PH,PHB,T,U,V,W,QVAPOR,QCLOUD,QRAIN,QICE,QSNOW,QGRAUP,\
QHAIL,CLDFRA,QKE,TSLB,SMOIS,SH2O,T2,Q2,PSFC,U10,V10,TSK,SEAICE,SNOW,SNOWH,SNOWC,ALBEDO,EMISS,UST,HFX,QFX,LH,PBLH,RMOL,ZNT,CD,\
CH,QSFC,SR,SWDOWN,GLW,SWDDIR,SWDDNI,RAINC,RAINNC,RAINSH,I_RAINC,I_RAINNC,SNOWNC,GRAUPELNC,HAILNC,ACHFX,ACLHF,SFROFF,UDROFF,ACSNOM"
ncks -O -h -C -7 -L 9 -d Time,0,,3 -v "$fields" --no_alphabetize \
  --gaa comment='Written by WRF 4.5.1. The landscape and the driving weather are invented.' \
  "$1" "$(dirname "$0")/../sample/wrfout_d01_2018-12-01.nc"
