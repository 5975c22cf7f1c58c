// The shapes that the page's modules share. Lineside, Simulator and their parts are the Go
// types of those names; messages.js makes the others from the public messages.

/**
 * @typedef {object} Restriction
 * @property {string} rule
 * @property {number} fromM
 * @property {number} kmh
 * @property {boolean} stop
 * @property {number} releaseKmh
 * @property {{signal: string, aspect: string, code: string, positionM: number}} origin
 */

/**
 * @typedef {object} Status
 * @property {string} session
 * @property {boolean} ended
 * @property {number} timeS
 * @property {number} positionM
 * @property {number} speedKmh
 * @property {string} mode
 * @property {"emergency" | "held" | "released"} brake
 * @property {boolean} tractionCut
 * @property {boolean} warning
 * @property {string} rule
 * @property {boolean} canRearm
 * @property {number} permittedKmh
 * @property {number} emergencyKmh
 * @property {Restriction | undefined} limit
 * @property {Restriction | undefined} target
 * @property {number} targetDistanceM
 * @property {number} releaseKmh at the stop ahead, or 0
 * @property {boolean} scmt
 * @property {boolean} rsc
 * @property {"none" | "scmt" | "rsc"} exclusion what is cut out
 * @property {boolean} equipmentFault
 * @property {string} code
 * @property {boolean} acknowledgeDue
 * @property {boolean} preArmed
 * @property {boolean} overrideArmed
 * @property {boolean} approachLifted
 * @property {boolean} vigilanceDue
 * @property {boolean} needsTrain
 * @property {string} trainName
 * @property {number} trainMaxKmh
 */

/**
 * @typedef {object} TrainEvent
 * @property {string} session
 * @property {string} kind
 * @property {string} rule
 * @property {string} message
 * @property {number} positionM
 * @property {number} speedKmh
 * @property {number} permittedKmh
 * @property {Restriction} restriction its rule is empty if nothing was exceeded
 * @property {boolean} equipmentFault a signal's balise was not found
 * @property {number} receivedMs on the page's clock
 */

/**
 * @typedef {object} Outlook
 * @property {{positionM: number, permittedKmh: number, warningKmh: number, emergencyKmh: number}[]} curve
 * @property {Record<string, any> | undefined} train the Train message in force
 */

/**
 * @typedef {object} Signal
 * @property {string} id
 * @property {number} atM
 * @property {string} kind
 * @property {string} aspect empty if not known
 * @property {string} [head]
 * @property {boolean} [headOut]
 * @property {boolean} [semaphore]
 * @property {string} [direction]
 * @property {number} [rappelKmh]
 * @property {number} [triangleKmh]
 * @property {boolean} [permissive]
 * @property {boolean} [starting]
 * @property {boolean} [byHand]
 */

/**
 * @typedef {object} Lineside
 * @property {number} frontM
 * @property {Signal[]} signals
 * @property {{atM: number, kmh: number}[]} speeds
 * @property {{atM: number, permille: number}[]} gradients
 * @property {{fromM: number, toM: number, kmh: number, unmarked: boolean}[]} slowdowns
 * @property {{fromM: number, toM: number}[]} coded
 * @property {{name: string, atM: number}[]} stations
 * @property {{fromM: number, toM: number}[]} trains
 */

/**
 * @typedef {object} Simulator
 * @property {boolean} waiting
 * @property {boolean} builtIn
 * @property {boolean} paused
 * @property {boolean} pauseOnAlarm
 * @property {boolean} finished
 * @property {boolean} collided
 * @property {boolean} automatic
 * @property {number} rate
 * @property {number} lever
 * @property {number} traction
 * @property {number} brake
 * @property {boolean} reverse
 * @property {string} passedWithoutOrder
 * @property {Syllabus} syllabus
 * @property {Verdict} [verdict]
 */

/**
 * @typedef {{en: string, it: string}} Words
 * @typedef {{course?: string[], chosen: string, title: string, briefing: Words, debrief: Words}} Syllabus
 * @typedef {{passed: boolean, assisted: boolean, checks?: Check[]}} Verdict
 * @typedef {{met: boolean, wanted: string, found: string, kind: string, name: string, count: number,
 *   fromM: number, toM: number, kmh: number, foundKmh: number}} Check
 */

/**
 * All that the page may show now. Unless the link is "live" there is no status,
 * outlook or lineside, so that nothing stale can be drawn.
 * @typedef {object} View
 * @property {"live" | "connecting" | "lost" | "refused" | "unnamed" | "full" | "broker" | "silent" | "ended"} link
 * @property {string} trainId
 * @property {TrainEvent[]} events oldest first
 * @property {number} [validMs] how much longer the status holds
 * @property {boolean} [frozen] the train's clock stands still, as when its simulator is paused or gone
 * @property {Status} [status]
 * @property {Outlook} [outlook]
 * @property {Lineside} [lineside]
 * @property {Simulator} [simulator]
 */

export {};
