"""What crews call the columns and stages of a table of readings.

Each list has English first, and then German, French, Spanish, Polish, Chinese and Korean.
"""


def listed(text: str) -> tuple[str, ...]:
    return tuple(" ".join(word.split()) for word in text.split(","))


# These give way to the usual titles of the same field.
OTHER_TITLES = {
    "group": listed(
        """flange no, flange number, flange nr, flange id, flange name, flange tag, flange ref,
        joint no, joint number, joint nr, joint id, joint tag, joint ref, group no, group id,
        connection, flansch, flansch nr, verbindung, gruppe, bride, n° de bride, assemblage, groupe,
        brida, junta, grupo, kołnierz, nr kołnierza, złącze, połączenie, grupa, 法兰, 法兰号,
        法兰编号, 플랜지, 플랜지 번호, tag, tag no, tag number"""
    ),
    "bolt": listed(
        """stud no, stud number, stud nr, stud id, bolt position, bolt pos, stud bolt, fastener,
        fastener no, schraube, schraube nr, schrauben nr, schraubennummer, bolzen, bolzen nr,
        boulon, n° boulon, n° de boulon, goujon, vis, perno, n° perno, n° de perno, tornillo,
        espárrago, śruba, nr śruby, numer śruby, 螺栓, 螺栓号, 螺栓编号, 螺柱, 볼트,
        볼트 번호, pos"""
    ),
    "stage": listed("stufe, schritt, étape, etapa, fase, etap, faza, 阶段, 步骤, 단계"),
    "round_trip": listed(
        """echo time, time of travel, laufzeit, schalllaufzeit, temps de vol, temps de parcours,
        tiempo de vuelo, tiempo de tránsito, czas przelotu, czas przejścia, 声时, 飞行时间,
        渡越时间, 传播时间, 비행 시간, 전파 시간"""
    ),
    "length": listed(
        """us length, ut length, ultraschalllänge, longueur ultrasonore, longitud ultrasónica,
        długość ultradźwiękowa, 超声长度, 초음파 길이"""
    ),
    "true_length": listed("micrometer length, mechanical length"),
    "gauge_elongation": listed("measured elongation, actual elongation, measured stretch"),
    "gauge_load": listed(
        """measured load, actual load, achieved load, residual load, load measured, load actual,
        measured preload, actual preload, measured tension, istkraft"""
    ),
    "elongation": listed(
        """bolt elongation, bolt stretch, längung, verlängerung, allongement, alargamiento,
        elongación, wydłużenie, 伸长, 伸长量, 신장량, 늘어난 길이"""
    ),
    "load": listed(
        """stud load, bolt force, bolt tension, kraft, vorspannkraft, schraubenkraft, charge,
        effort, précharge, carga, fuerza, precarga, siła, obciążenie, 载荷, 轴力, 预紧力,
        하중, 축력"""
    ),
    "temperature": listed(
        """bolt temp, stud temp, stud temperature, surface temp, surface temperature, metal temp,
        metal temperature, schraubentemperatur, temperatur, température du boulon, temperatura,
        螺栓温度, 温度, 볼트 온도, 온도, t"""
    ),
    "torque": listed(
        """applied torque, actual torque, drehmoment, anzugsmoment, couple, par, par de apriete,
        moment, 扭矩, 力矩, 토크"""
    ),
    "angle": listed("nut angle, winkel, drehwinkel, ángulo, kąt, 角度, 각도"),
    "time": listed("uhrzeit, zeit, heure, hora, godzina, czas, 时间, 시간, 시각"),
    "date": listed("date read, date measured, reading date, datum, fecha, data, 日期, 날짜, 일자"),
    "operator": listed(
        """fitter, crew, measured by, read by, prüfer, monteur, bediener, opérateur, technicien,
        operador, operario, técnico, monter, 操作员, 作业人员, 작업자, 검사자"""
    ),
    "instrument": listed("gage, gauge no, gauge serial, messgerät, appareil, 仪器, 측정기"),
    "pass": listed("pass no, pass number, durchgang, passe, pasada, przejście, 遍次, 회차"),
    "remarks": listed("bemerkung, bemerkungen, remarques, observaciones, uwagi, 备注, 비고"),
    "comments": listed("kommentar, commentaire, commentaires, comentarios"),
}

REFERENCE = listed("reference, ref, unloaded, initial, zero, baseline")
LOADED = listed("tighten, tightened, tightening, tight, loaded, final")
AUDIT = listed("audit, check, inspection, recheck")
PRESSURE = listed("pressure, under pressure")
# The words for each time that a bolt is read. The first of each is its name.
VISITS = {
    "reference": REFERENCE
    + listed(
        """no load, unstressed, referenz, referenzmessung, nullmessung, unbelastet, initiale,
        referencia, inicial, referencja, referencyjny, odniesienie, początkowy, 基准, 参考, 初始,
        기준, 초기, before tightening, vor dem anziehen, avant serrage, antes del apriete,
        przed dokręceniem, 紧固前, 체결 전"""
    ),
    "loaded": LOADED
    + listed(
        """final pass, last pass, anziehen, angezogen, anzug, belastet, serrage, serré, finale,
        apriete, apretado, apretar, dokręcanie, dokręcenie, dokręcona, końcowy, 紧固, 拧紧, 加载,
        最终, 체결, 조임, 최종, after tightening, nach dem anziehen, après serrage,
        después del apriete, po dokręceniu, 紧固后, 체결 후"""
    ),
    "pass": listed("pass, round, durchgang, passe, pasada, przejście, 遍次, 회차"),
    "snug": listed("snug"),
    "check pass": listed("check pass, checking pass, circular pass, kontrolldurchgang"),
    "retorque": listed(
        """retorque, retorqued, retighten, retightened, retension, nachziehen, resserrage,
        reapriete, 复紧, 재체결"""
    ),
    "pressure": PRESSURE + listed("unter druck, sous pression, bajo presión"),
    "audit": AUDIT
    + listed(
        """as found, prüfung, kontrolle, nachprüfung, contrôle, vérification, auditoría, inspección,
        control, kontrola, audyt, 检查, 复检, 审核, 검사, 점검, 감사"""
    ),
    "as left": listed("as left"),
}
YES = listed("yes, y, true, 1, x, ja, oui, sí, tak, 是, 예")
NO = listed("no, n, false, 0, nein, non, nie, 否, 아니오")
